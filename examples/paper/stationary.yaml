# Nothing drifts. Policies share their random draws, so equal rules make the very same choices.
horizon: 1000
trials: 2000
measures: [reward]
environments:
  - name: Gaussian
    model: ar1
    arms: { gamma: 1, sd: 1, noise: 1, count: 3 }
  - name: Bernoulli
    model: modulated
    arms: { prior: { beta: [1, 1] }, redraw: 0, count: 3 }
  - name: logistic
    model: logistic
    weights: [{ gamma: 1, sd: 1 }, { gamma: 1, sd: 1 }, { gamma: 1, sd: 1 }]
    arms: [{ features: [0.9, 0.1, 0] }, { features: [0, 0.9, 0.1] }, { features: [0.1, 0, 0.9] }]
policies: [ps, ts, greedy]
