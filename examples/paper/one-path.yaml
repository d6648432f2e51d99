# The asymmetric bandit again, with the same true means in every trial.
horizon: 2000
trials: 4000
environments:
  - name: one path
    path: 1
    model: ar1
    clip: [0, 1]
    arms:
      - { mean: 0.65, gamma: 0.1, sd: 0.15, noise: 0.1 }
      - { mean: 0.55, gamma: 0.99, sd: 0.15, noise: 0.1 }
policies: [ps, ts, greedy, naive-ts, d-ucb, sw-ucb, rexp3]
