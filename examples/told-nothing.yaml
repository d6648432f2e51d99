# yaml-language-server: $schema=experiment.schema.json
# How much reward is lost by learning the model, and not being given it, both with drift and without.
horizon: 5000
trials: 1000
measures: [reward, regret]
environments:
  - { name: drifting, model: ar1, arms: [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.9, sd: 1, noise: 1 }] }
  - { name: still, model: piecewise, segments: [{ steps: 5000, means: [0.5, 0.4, 0.3] }] }
policies: [ps, { kind: ps, name: ps-auto, assume: auto }, naive-ts]
