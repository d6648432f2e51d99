# A known coin, and one from a bag of two-headed and two-tailed coins that is nearly always replaced.
horizon: 1000
trials: 2000
environments:
  - name: two coins
    model: modulated
    arms:
      - { prior: 0.99 }
      - { prior: { values: [0, 1] }, redraw: 0.99 }
policies:
  - ps
  - ts
  - greedy
  # The six variants of Thompson sampling. They know nothing of the coins, and the paper gives them no settings.
  - d-ts
  - sw-ts
  - { kind: dynamic-ts, cap: 100 }
  - { kind: changepoint-ts, hazard: 0.01 }
  - { kind: reset-ts, redraw: 0.01 }
  - { kind: detect-ts, window: 25, threshold: 0.3 }
