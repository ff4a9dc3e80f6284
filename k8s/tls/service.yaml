apiVersion: v1
kind: Service
metadata:
  name: quadrat
spec:
  ports:
    # With h2c, a gateway or mesh would speak to the pods in the clear.
    - {port: 7420, appProtocol: https}
