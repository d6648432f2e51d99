# Rewards are clipped to suit the baselines, which tune themselves to each bandit by the paper's formulas.
horizon: 2000
trials: 3000
environments:
  - name: symmetric
    model: ar1
    clip: [0, 1]
    arms: { mean: 0.5, gamma: 0.85, sd: 0.15, noise: 0.1, count: 2 }
  - name: asymmetric
    model: ar1
    clip: [0, 1]
    arms:
      - { mean: 0.65, gamma: 0.1, sd: 0.15, noise: 0.1 }
      - { mean: 0.55, gamma: 0.99, sd: 0.15, noise: 0.1 }
policies: [ps, ts, greedy, naive-ts, d-ucb, sw-ucb, rexp3]
