# Scrapes two nodes that run with `plugin = eosio::prometheus_plugin`.
# Run it with: prometheus --config.file prometheus.yml
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: nyala
    metrics_path: /v1/prometheus/metrics
    static_configs:
      - targets: ['127.0.0.1:8888', '127.0.0.1:8889']
