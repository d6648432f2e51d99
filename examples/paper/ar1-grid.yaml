# Two arms that differ only in how long what is learnt of them lasts. The paper gives no noise; this takes 1.
horizon: 1000
trials: 20000
measures: [reward]
environments:
  - name: grid
    model: ar1
    arms:
      - { gamma: { sweep: [0.1, 0.3, 0.5] }, sd: 1, noise: 1 }
      - { gamma: { sweep: [0.1, 0.3, 0.5, 0.7, 0.9] }, sd: 1, noise: 1 }
policies: [ps, ts, greedy]
