apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: quadrat
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: quadrat}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: quadrat
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: quadrat}
  minReplicas: 3
  maxReplicas: 12
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
  behavior:
    # One at a time, so that each hand-off ends before the next begins.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 120}
