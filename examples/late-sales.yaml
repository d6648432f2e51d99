# yaml-language-server: $schema=experiment.schema.json
# Four checkout pages. About 3% of visitors buy, for a log-normal amount, and sales are reported late and in batches.
trials: 20
measures: [reward, regret]
environments:
  - name: checkout
    model: piecewise
    spread: 1.1
    delay: 2000
    batch: 500
    segments: [{ steps: 200000, means: [0.036, 0.03, 0.028, 0.026], amounts: [42, 50, 64, 52] }]
policies: [ps, pucb, random]
