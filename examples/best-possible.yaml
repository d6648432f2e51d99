# yaml-language-server: $schema=experiment.schema.json
# Six bandits whose best possible reward is known. docs/guides/choosing.md compares the policies with it.
horizon: 1000
trials: 200000
measures: [reward]
environments:
  - { name: 0.1 and 0.5, model: ar1, arms: [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.5, sd: 1, noise: 1 }] }
  - { name: 0.1 and 0.9, model: ar1, arms: [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.9, sd: 1, noise: 1 }] }
  - { name: 0.3 and 0.7, model: ar1, arms: [{ gamma: 0.3, sd: 1, noise: 1 }, { gamma: 0.7, sd: 1, noise: 1 }] }
  - { name: 0.5 and 0.9, model: ar1, arms: [{ gamma: 0.5, sd: 1, noise: 1 }, { gamma: 0.9, sd: 1, noise: 1 }] }
  - { name: 0.1 and 0.99, model: ar1, arms: [{ gamma: 0.1, sd: 1, noise: 1 }, { gamma: 0.99, sd: 1, noise: 1 }] }
  - name: asymmetric
    model: ar1
    arms: [{ mean: 0.65, gamma: 0.1, sd: 0.15, noise: 0.1 }, { mean: 0.55, gamma: 0.99, sd: 0.15, noise: 0.1 }]
policies: [pucb, pids, ps]
