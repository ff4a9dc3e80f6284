apiVersion: apps/v1
kind: Deployment
metadata:
  name: quadrat
spec:
  template:
    spec:
      containers:
        - name: quadrat
          env:
            - {name: QUADRAT_TLS_CERT, value: /etc/quadrat/tls/tls.crt}
            - {name: QUADRAT_TLS_KEY, value: /etc/quadrat/tls/tls.key}
          volumeMounts:
            - {name: tls, mountPath: /etc/quadrat/tls, readOnly: true}
      volumes:
        - name: tls
          secret: {secretName: quadrat-tls}
