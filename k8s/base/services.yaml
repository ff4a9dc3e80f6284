apiVersion: v1
kind: Service
metadata:
  name: quadrat
spec:
  selector: {app: quadrat}
  ports:
    - {name: grpc, port: 7420, targetPort: grpc, appProtocol: kubernetes.io/h2c}
---
# Lists the pods for Cluster Bootstrap. None is ready until they have found each other.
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
