apiVersion: v1
kind: Service
metadata:
  name: quadrat
spec:
  selector: {app: quadrat}
  ports:
    - {name: grpc, port: 7420, targetPort: grpc, appProtocol: kubernetes.io/h2c}
---
# Lists the pods that a new node may join. A pod is not ready until it has joined.
apiVersion: v1
kind: Service
metadata:
  name: quadrat-nodes
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app: quadrat}
  ports:
    - {name: management, port: 7626, targetPort: management}
