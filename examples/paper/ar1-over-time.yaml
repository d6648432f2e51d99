# The first 200 steps of six bandits of the grid: the paper's example, γ = (0.1, 0.9), and those of its appendix.
horizon: 200
trials: 300000
measures: [reward]
environments:
  - name: early
    model: ar1
    arms:
      - { gamma: { sweep: [0.1, 0.3] }, sd: 1, noise: 1 }
      - { gamma: { sweep: [0.1, 0.5, 0.9] }, sd: 1, noise: 1 }
policies: [ps, ts, greedy]
