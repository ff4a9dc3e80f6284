# Posts one feed to one receiver. Needs the secret quadrat-webhook: see docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
