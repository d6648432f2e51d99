# yaml-language-server: $schema=experiment.schema.json
# Two arms that differ only in how fast they drift. What is learned about the first is out of date after a step or two.
# What is learned about the second lasts longer, the closer its gamma is to 1.
horizon: 1000
trials: 10000
environments:
  - name: durability
    model: ar1
    arms:
      - { name: fleeting, mean: 0, gamma: 0.1, sd: 1, noise: 1 }
      - { name: lasting, mean: 0, gamma: { sweep: [0.5, 0.9, 0.99] }, sd: 1, noise: 1 }
policies: [ps, ts, greedy, random]
