"""Steppers that share a stream."""

import asyncio
import contextlib
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

import quadrat
from quadrat import Changes, StatusCode, aio, circle, point, query, step_all
from quadrat.v1.collider_service_pb2 import StepManyRequest

SERVICE = "quadrat.v1.ColliderService"


class Proxy:
    """Passes steps on to a node, and notes the shared ones. It can answer those with a status."""

    def __init__(self, node, status=None):
        self.status = status
        self.messages = []
        self.opened = 0
        self.has_ended = threading.Event()
        self.holds_next = False
        self.is_holding = threading.Event()
        self.node = grpc.insecure_channel(node)
        methods = {"Step": self.step, "StepMany": self.step_many}
        handlers = {name: grpc.stream_stream_rpc_method_handler(methods[name]) for name in methods}
        self.server = grpc.server(
            ThreadPoolExecutor(8), [grpc.method_handlers_generic_handler(SERVICE, handlers)]
        )
        self.address = f"127.0.0.1:{self.server.add_insecure_port('127.0.0.1:0')}"
        self.server.start()

    def step(self, requests, _):
        return self.node.stream_stream(f"/{SERVICE}/Step")(requests)

    def step_many(self, requests, context):
        self.opened += 1
        context.add_callback(self.has_ended.set)
        if self.status:
            context.abort(self.status, "not here")
        return self.node.stream_stream(f"/{SERVICE}/StepMany")(self.noted(requests))

    def noted(self, requests):
        """A message that is held reaches the node with the next step."""
        held = []
        for request in requests:
            self.messages.append(StepManyRequest.FromString(request))
            held.append(request)
            if self.holds_next:
                self.holds_next = False
                self.is_holding.set()
            elif self.messages[-1].steps:
                yield from held
                held.clear()

    def close(self):
        self.server.stop(0)
        self.node.close()


@pytest.fixture
def proxy(address):
    with contextlib.closing(Proxy(address)) as proxy:
        yield proxy


@pytest.fixture
def worlds(client):
    """Makes new worlds, each with one contact, and gives their names."""

    def make(count):
        names = [uuid.uuid4().hex for _ in range(count)]
        for name in names:
            world = client.create_world(name, bounds=(0, 0, 100, 100))
            world.put("a", circle(5, 5, 1))
            world.put("b", circle(6, 5, 1))
        return names

    return make


def padded(kilobytes):
    return {"changes": Changes(remove=["x" * 997] * kilobytes), "contacts": True}


def summary(steps):
    return [(len(step.began), step.repeated) for step in steps]


def contacts(steppers):
    return list(step_all({stepper: {"contacts": True} for stepper in steppers}).values())


def test_many_worlds_step_in_one_message_and_the_stream_ends_with_its_last_stepper(proxy, worlds):
    with quadrat.connect(proxy.address) as client:
        steppers = [client.world(name).stepper() for name in [*worlds(3), "missing"]]
        *steps, lost = contacts(steppers)
        assert (summary(steps), lost.code) == ([(1, False)] * 3, StatusCode.NOT_FOUND)
        assert summary(contacts(steppers[:3])) == [(0, False)] * 3
        assert [len(each.steps) for each in proxy.messages if each.steps] == [4, 3]
        assert [ref.world for each in proxy.messages for ref in each.close] == ["missing"]
        for stepper in steppers:
            stepper.close()
        assert proxy.has_ended.wait(20)
        assert proxy.opened == 1


def test_the_late_reply_to_an_abandoned_step_is_not_taken_for_the_next(proxy, worlds):
    async def main(names):
        async with aio.connect(proxy.address) as client:
            hasty, other = (client.world(name).stepper() for name in names)
            await asyncio.gather(hasty.step(contacts=True), other.step())
            proxy.holds_next = True
            abandoned = asyncio.create_task(hasty.step())
            assert await asyncio.to_thread(proxy.is_holding.wait, 20)
            abandoned.cancel()
            step = await hasty.step(queries=[query.intersect(point(5, 5))], contacts=True)
            assert (len(step.results), step.began, proxy.opened) == (1, [], 1)

    asyncio.run(main(worlds(2)))


def test_a_large_batch_is_split_and_a_step_that_is_too_large_fails_alone(client, worlds):
    huge, *steppers = (client.world(name).stepper() for name in worlds(20))
    refused, *steps = step_all(
        {huge: padded(17_000)} | dict.fromkeys(steppers, padded(950))
    ).values()
    assert (refused.code, summary(steps)) == (StatusCode.RESOURCE_EXHAUSTED, [(1, False)] * 19)
    assert summary(steppers[0].step(**padded(size)) for size in (2000, 0)) == [(0, False)] * 2


@pytest.mark.parametrize(
    ("status", "repeated"),
    [(StatusCode.UNIMPLEMENTED, False), (StatusCode.RESOURCE_EXHAUSTED, True)],
)
def test_steppers_fall_back_on_a_node_that_refuses_step_many(proxy, worlds, status, repeated):
    proxy.status = status
    with quadrat.connect(proxy.address, retry_for=0) as client:
        steppers = [client.world(name).stepper() for name in worlds(3)]
        assert summary(contacts(steppers[:2])) == [(1, repeated)] * 2
        assert summary(contacts(steppers)) == [(0, False), (0, False), (1, False)]
        assert proxy.opened == 1


@pytest.mark.usefixtures("first_address")
def test_steps_that_are_cut_off_go_on_at_the_next_address(proxy, worlds, address):
    with quadrat.connect(proxy.address, address) as client, ThreadPoolExecutor() as pool:
        steppers = [client.world(name).stepper() for name in worlds(2)]
        contacts(steppers)
        proxy.holds_next = True
        steps = pool.submit(contacts, steppers)
        assert proxy.is_holding.wait(20)
        proxy.server.stop(0)
        assert summary(steps.result()) == [(0, True)] * 2


def test_clients_with_the_same_addresses_start_at_different_ones(proxy, worlds, address):
    (name,) = worlds(1)
    for _ in range(30):
        with quadrat.connect(proxy.address, address) as client:
            client.world(name).stepper().step()
    assert 0 < proxy.opened < 30
