# Traces go to the collector's log: add your own backend's exporter. Metrics of runs outside the cluster wait for Prometheus.
receivers:
  otlp:
    protocols:
      grpc: { endpoint: "0.0.0.0:4317" }
processors:
  batch:
exporters:
  debug:
  prometheus: { endpoint: "0.0.0.0:8889" }
service:
  pipelines:
    traces: { receivers: [otlp], processors: [batch], exporters: [debug] }
    metrics: { receivers: [otlp], processors: [batch], exporters: [prometheus] }
