# The first 200 steps of the first bandit of the logistic grid.
horizon: 200
trials: 32000
measures: [reward]
environments:
  - name: independent gamma=0.1
    model: logistic
    weights: [{ gamma: 0.1, sd: 1 }, { gamma: 0.9, sd: 1 }, { gamma: 0.9, sd: 1 }]
    arms: [{ features: [1, 0, 0] }, { features: [0, 1, 0] }, { features: [0, 0, 1] }]
policies: [ps, ts, greedy, { kind: ps, name: ps-fisher, imagination: fisher }]
