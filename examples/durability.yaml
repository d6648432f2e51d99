# yaml-language-server: $schema=experiment.schema.json
# Two arms that look alike at any moment. What is learnt of the first is gone in a step or two;
# what is learnt of the second lasts longer as its gamma nears 1.
horizon: 1000
trials: 10000
environments:
  - name: durability
    model: ar1
    arms:
      - { name: fleeting, mean: 0, gamma: 0.1, sd: 1, noise: 1 }
      - { name: lasting, mean: 0, gamma: { sweep: [0.5, 0.9, 0.99] }, sd: 1, noise: 1 }
policies: [ps, ts, greedy, random]
