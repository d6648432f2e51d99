# Set PSORLEANS_ADMIN_KEY and POSTGRES_PASSWORD to random hexadecimal, and then: docker compose -f deploy/compose.yaml up
# Only loopback ports are published. Orleans' own stay on the compose network, with no TLS.
name: psorleans

x-psorleans: &psorleans
  build: { context: .., dockerfile: deploy/Dockerfile }
  environment: &environment
    PSORLEANS_POSTGRES: postgres://psorleans:${POSTGRES_PASSWORD:?set it to random hexadecimal}@postgres/psorleans
    OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4317

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment: { POSTGRES_USER: psorleans, POSTGRES_PASSWORD: "${POSTGRES_PASSWORD}" }
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, psorleans]
      interval: 2s
      retries: 30

  silo:
    <<: *psorleans
    command: [serve, --urls, "http://0.0.0.0:8080", --silo-port, "0.0.0.0:11111", --gateway-port, "0.0.0.0:30000"]
    environment:
      <<: *environment
      PSORLEANS_ADMIN_KEY: ${PSORLEANS_ADMIN_KEY:?set it to random hexadecimal}
      # Prometheus scrapes the silos itself. One request in a hundred is traced, and every run.
      OTEL_METRICS_EXPORTER: none
      OTEL_TRACES_SAMPLER: parentbased_traceidratio
      OTEL_TRACES_SAMPLER_ARG: "0.01"
    deploy: { replicas: 3 }
    ports: ["127.0.0.1:8081-8089:8080"]
    restart: unless-stopped
    stop_grace_period: 30s
    depends_on:
      postgres: { condition: service_healthy }

  # docker compose -f deploy/compose.yaml run --rm --user "$(id -u)" cli run examples/durability.yaml
  cli:
    <<: *psorleans
    profiles: [cli]
    volumes: [..:/data]

  collector:
    image: otel/opentelemetry-collector:0.120.0
    restart: unless-stopped
    volumes: [./monitoring/collector.yaml:/etc/otelcol/config.yaml:ro]
    ports: ["127.0.0.1:4317:4317"]

  prometheus:
    image: prom/prometheus:v3.2.1
    restart: unless-stopped
    volumes: [./monitoring/prometheus.yaml:/etc/prometheus/prometheus.yml:ro, prometheus:/prometheus]
    secrets: [admin_key]

  grafana:
    image: grafana/grafana:11.5.2
    restart: unless-stopped
    environment: { GF_SECURITY_ADMIN_PASSWORD: "${PSORLEANS_ADMIN_KEY}" }
    volumes:
      - ./monitoring/grafana-datasource.yaml:/etc/grafana/provisioning/datasources/psorleans.yaml:ro
      - ./monitoring/grafana-provider.yaml:/etc/grafana/provisioning/dashboards/psorleans.yaml:ro
      - ./monitoring/grafana-dashboard.json:/etc/psorleans/dashboard.json:ro
    ports: ["127.0.0.1:3000:3000"]

secrets:
  admin_key: { environment: PSORLEANS_ADMIN_KEY }

volumes:
  postgres:
  prometheus:
