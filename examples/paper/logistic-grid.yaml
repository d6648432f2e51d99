# Three arms that share three weights, the first of which is forgotten fast or slowly.
horizon: 1000
trials: 1600
measures: [reward]
environments:
  - name: independent
    model: logistic
    weights: &weights [{ gamma: { sweep: [0.1, 0.9, 0.99] }, sd: 1 }, { gamma: 0.9, sd: 1 }, { gamma: 0.9, sd: 1 }]
    arms: [{ features: [1, 0, 0] }, { features: [0, 1, 0] }, { features: [0, 0, 1] }]
  - name: dependent
    model: logistic
    weights: *weights
    arms: [{ features: [0.9, 0.1, 0] }, { features: [0, 0.9, 0.1] }, { features: [0.1, 0, 0.9] }]
policies: [ps, ts, greedy, { kind: ps, name: ps-fisher, imagination: fisher }]
