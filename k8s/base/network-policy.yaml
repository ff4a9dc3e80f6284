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
      ports:
        - {port: grpc}
