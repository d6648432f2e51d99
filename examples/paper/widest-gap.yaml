# The bandits behind Theorems 1 and 2. For each ε, a known coin pays 1 − ε, and about (4/ε) ln(4/ε) others pay 1 with
# probability ε/4.
horizon: 100
trials: 120
measures: [reward]
environments:
  - name: ε=0.3
    model: modulated
    arms: [{ prior: 0.7 }, { prior: { values: [0, 1], weights: [0.925, 0.075] }, redraw: 0.925, count: 30 }]
  - name: ε=0.1
    model: modulated
    arms: [{ prior: 0.9 }, { prior: { values: [0, 1], weights: [0.975, 0.025] }, redraw: 0.975, count: 150 }]
  - name: ε=0.03
    model: modulated
    arms: [{ prior: 0.97 }, { prior: { values: [0, 1], weights: [0.9925, 0.0075] }, redraw: 0.9925, count: 650 }]
  - name: ε=0.01
    model: modulated
    arms: [{ prior: 0.99 }, { prior: { values: [0, 1], weights: [0.9975, 0.0025] }, redraw: 0.9975, count: 2400 }]
policies: [ps, ts, greedy]
