# Turns on TLS for clients. List it under `components`, and make the secret quadrat-tls: see docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - path: deployment.yaml
  - path: service.yaml
