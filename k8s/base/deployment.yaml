apiVersion: apps/v1
kind: Deployment
metadata:
  name: quadrat
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: {app: quadrat}
  strategy:
    type: RollingUpdate
    rollingUpdate: {maxSurge: 1, maxUnavailable: 0}
  minReadySeconds: 10
  template:
    metadata:
      labels: {app: quadrat}
    spec:
      # Nodes find each other through DNS, so they need no access to the API and no RBAC.
      automountServiceAccountToken: false
      # A service named quadrat would set QUADRAT_PORT to a URL.
      enableServiceLinks: false
      # Covers the pause below, 12 s for calls in flight, 30 s for the hand-off, and leaving.
      # While the database is down, it is also how long a stopping node waits to save.
      terminationGracePeriodSeconds: 75
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: quadrat}
      containers:
        - name: quadrat
          image: quadrat:1.2.0
          ports:
            - {name: grpc, containerPort: 7420}
            - {name: cluster, containerPort: 7520}
            - {name: management, containerPort: 7626}
          env:
            - {name: QUADRAT_HOST, value: 0.0.0.0}
            - {name: QUADRAT_BOOTSTRAP, value: quadrat-nodes}
            # A service balances connections, not calls. Ending old ones gives a new pod its share.
            - {name: QUADRAT_CONNECTION_AGE, value: 5m}
            - name: QUADRAT_CLUSTER_HOST
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - name: QUADRAT_DATABASE
              valueFrom:
                secretKeyRef: {name: quadrat, key: database}
            - name: QUADRAT_DATABASE_PASSWORD
              valueFrom:
                secretKeyRef: {name: quadrat, key: database-password}
            - {name: QUADRAT_TOKENS, value: /etc/quadrat/access/tokens}
            - {name: QUADRAT_CLUSTER_CERT, value: /etc/quadrat/cluster/tls.crt}
            - {name: QUADRAT_CLUSTER_KEY, value: /etc/quadrat/cluster/tls.key}
            - {name: QUADRAT_CLUSTER_CA, value: /etc/quadrat/cluster/ca.crt}
          # The probes' paths are served in plain HTTP even when clients need TLS.
          startupProbe:
            httpGet: {path: /healthz, port: grpc}
            periodSeconds: 2
            failureThreshold: 60
          # Answered on the actors' threads, so it fails when those are stuck.
          livenessProbe:
            httpGet: {path: /healthz, port: grpc}
            timeoutSeconds: 10
            failureThreshold: 6
          # Passes while a majority of the cluster vouches for the node, and it is not stopping.
          readinessProbe:
            httpGet: {path: /readyz, port: grpc}
            periodSeconds: 2
            timeoutSeconds: 3
          lifecycle:
            # Lets the service drop the pod before it refuses calls.
            preStop:
              exec:
                command: [sleep, "5"]
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: access, mountPath: /etc/quadrat/access, readOnly: true}
            - {name: cluster, mountPath: /etc/quadrat/cluster, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: access
          secret:
            secretName: quadrat
            items:
              - {key: tokens, path: tokens}
        - name: cluster
          secret: {secretName: quadrat-cluster-tls}
        - name: tmp
          emptyDir: {}
