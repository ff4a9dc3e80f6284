"""A ball rolls through a wall. It needs grpcio and protobuf. From the project's root:

    protoc -I proto --python_out=target proto/quadrat/v1/*.proto
    PYTHONPATH=target python3 examples/python/game_loop.py
"""

import queue
import sys

import grpc
from google.protobuf.message import Message
from quadrat.v1 import collider_service_pb2 as colliders
from quadrat.v1 import world_service_pb2 as worlds

NAME = "python-example"
SHAPES = [
    {"id": 1, "shape": {"circle": {"y": 50, "radius": 6}}},
    {"id": 2, "shape": {"rect": {"min_x": 45, "max_x": 55, "max_y": 100}}},
]


def manage(channel: grpc.Channel, method: str, request: Message) -> None:
    channel.unary_unary(f"/quadrat.v1.WorldService/{method}")(request.SerializeToString())


def play(channel: grpc.Channel) -> None:
    step = channel.stream_stream(
        "/quadrat.v1.ColliderService/Step",
        colliders.StepRequest.SerializeToString,
        colliders.StepResponse.FromString,
    )
    requests: queue.SimpleQueue = queue.SimpleQueue()
    replies = step(iter(requests.get, None))
    for tick in range(10):
        changes = {"put": [] if tick else SHAPES, "move": {"ids": [1], "xy": [10 * tick, 50]}}
        requests.put(colliders.StepRequest(world=NAME, changes=changes, contacts={}))
        reply = next(replies)
        for a, b in zip(reply.began.a, reply.began.b):
            print(f"tick {tick}: {a} touches {b}")
        for a, b in zip(reply.ended.a, reply.ended.b):
            print(f"tick {tick}: {a} has left {b}")
    requests.put(None)


# A large step's reply passes gRPC's default of 4 MiB.
OPTIONS = [("grpc.max_receive_message_length", -1)]
with grpc.insecure_channel(sys.argv[1] if len(sys.argv) > 1 else "127.0.0.1:7420", OPTIONS) as node:
    world = {"name": NAME, "bounds": {"max_x": 100, "max_y": 100}, "durability": "DURABILITY_RELAXED"}
    manage(node, "CreateWorld", worlds.CreateWorldRequest(world=world))
    play(node)
    manage(node, "DeleteWorld", worlds.DeleteWorldRequest(name=NAME))
