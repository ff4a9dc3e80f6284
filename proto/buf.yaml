version: v2
lint:
  use:
    - STANDARD
  # The health service is gRPC's own, and its names are not ours to choose.
  ignore:
    - grpc
breaking:
  use:
    - FILE
