# For a private test cluster: a throwaway PostgreSQL and well-known secrets.
# First make tls.crt and tls.key in this folder: see docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - postgres.yaml
secretGenerator:
  - name: quadrat
    literals:
      - database=jdbc:postgresql://postgres/postgres?user=postgres
      - database-password=development-only
      - tokens=development-only-token write
  - name: quadrat-cluster-tls
    files:
      - tls.crt
      - tls.key
      - ca.crt=tls.crt
