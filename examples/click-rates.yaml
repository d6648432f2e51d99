# yaml-language-server: $schema=experiment.schema.json
# Rare clicks, whose rates the policies must learn: five headlines with constant rates, and three whose order changes twice.
trials: 20
measures: [reward, regret]
environments:
  - name: headlines
    model: piecewise
    segments: [{ steps: 100000, means: [0.0116, 0.0135, 0.015, 0.0167, 0.0194] }]
  - name: swaps
    model: piecewise
    segments:
      - { steps: 100000, means: [0.048, 0.04, 0.036] }
      - { steps: 100000, means: [0.032, 0.04, 0.036] }
      - { steps: 100000, means: [0.032, 0.04, 0.05] }
policies: [ps, naive-ts, random]
