apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: quadrat
spec:
  podSelector:
    matchLabels: {app: quadrat}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {app: quadrat}
      ports:
        - {port: cluster}
        - {port: management}
    - from:
        - podSelector:
            matchLabels: {quadrat-client: "true"}
        # Metrics are on the client port, behind a token.
        - namespaceSelector:
            matchLabels: {kubernetes.io/metadata.name: monitoring}
          podSelector:
            matchLabels: {app.kubernetes.io/name: prometheus}
      ports:
        - {port: grpc}
