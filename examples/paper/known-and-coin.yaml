# The paper's two-action example: a known arm, and a coin with two heads or two tails.
horizon: 1000
trials: 800
measures: [reward, regret]
environments:
  - name: known and coin
    model: modulated
    arms:
      - { prior: 0.9 }
      - prior: { values: [0, 1] }
        redraw: { sweep: [0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.78, 0.85, 0.9, 0.95, 1] }
policies: [ps, ts, greedy, random]
