# The bandit on which no policy's foresight regret per step can fall to 0.
horizon: 1000
trials: 4000
measures: [reward, regret]
environments:
  - name: lower-bound instance
    model: modulated
    arms:
      - { prior: { values: [0, 1] }, redraw: 0.5 }
      - { prior: { values: [0, 1] }, redraw: 1 }
policies: [ps, ts, greedy, random]
