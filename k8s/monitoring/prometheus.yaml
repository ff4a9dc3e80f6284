# The parts to add to the configuration of a Prometheus that runs in the same cluster.
rule_files:
  - alerts.yaml
scrape_configs:
  # The alerts and the dashboard rely on this name, and on the labels namespace and pod.
  - job_name: quadrat
    scrape_interval: 15s
    authorization:
      credentials_file: /etc/prometheus/secrets/quadrat/token
    # Each pod by itself: through the service, every scrape would reach another node.
    kubernetes_sd_configs:
      - role: pod
        selectors:
          - {role: pod, label: app=quadrat}
    relabel_configs:
      - source_labels: [__meta_kubernetes_pod_container_port_name, __meta_kubernetes_pod_phase]
        regex: grpc;Running
        action: keep
      - {source_labels: [__meta_kubernetes_namespace], target_label: namespace}
      - {source_labels: [__meta_kubernetes_pod_name], target_label: pod}
