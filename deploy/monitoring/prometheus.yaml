global:
  scrape_interval: 5s
scrape_configs:
  - job_name: silos
    authorization: { credentials_file: /run/secrets/admin_key }
    dns_sd_configs: [{ names: [silo], type: A, port: 8080 }]
  - job_name: collector
    honor_labels: true
    static_configs: [{ targets: ["collector:8889"] }]
