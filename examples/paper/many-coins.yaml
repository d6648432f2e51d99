# The known coin among more and more replaced ones, of which 99% have two tails.
horizon: 200
trials: 80
measures: [reward]
environments:
  - name: coins
    model: modulated
    arms:
      - { prior: 0.99 }
      - { prior: { values: [0, 1], weights: [0.99, 0.01] }, redraw: 0.99, count: { sweep: [1, 10, 30, 100, 300, 1000] } }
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
