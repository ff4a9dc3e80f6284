apiVersion: apps/v1
kind: Deployment
metadata:
  name: quadrat-webhook
spec:
  # Two pods at once would each post every event.
  replicas: 1
  strategy: {type: Recreate}
  selector:
    matchLabels: {app: quadrat-webhook}
  template:
    metadata:
      labels: {app: quadrat-webhook, quadrat-client: "true"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: webhook
          image: quadrat:1.2.0
          # The cluster stores the reader's cursor, so the pod keeps nothing.
          args: [feed, fleet, visits, --reader, billing, --post, "https://billing.example.com/events"]
          env:
            - {name: JAVA_OPTS, value: -Xmx192m}
            - {name: QUADRAT_SERVER, value: "quadrat:7420"}
            - name: QUADRAT_TOKEN
              valueFrom:
                secretKeyRef: {name: quadrat-webhook, key: token}
            - name: QUADRAT_WEBHOOK_SECRET
              valueFrom:
                secretKeyRef: {name: quadrat-webhook, key: secret}
          resources:
            requests: {cpu: 100m, memory: 384Mi}
            limits: {memory: 384Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {}
