"""Tokens, TLS, deadlines, and nodes that fail."""

import asyncio
import contextlib
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from nodes import Node, free_address

import quadrat
from quadrat import Changes, Collider, QuadratError, aio, circle, point

TOKEN = "a-token-that-may-write"
READER = "a-token-that-may-read"


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    """A folder with a certificate and tokens, and the options of a node that uses them."""
    folder = tmp_path_factory.mktemp("guarded")
    (folder / "tokens").write_text(f"{TOKEN} write\n{READER} read\n")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1"
        " -subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder, ("--tokens=tokens", "--tls-cert=cert.pem", "--tls-key=key.pem")


@pytest.mark.usefixtures("first_address")
def test_a_client_with_a_token_and_tls_lives_through_its_nodes_kill(guarded):
    folder, options = guarded
    first, second = free_address(), free_address()
    secure = {"tls": folder / "cert.pem", "retry_for": 90}
    with contextlib.ExitStack() as stack:
        node = stack.enter_context(Node(folder, first, *options))
        client = stack.enter_context(quadrat.connect(first, second, token=TOKEN, **secure))
        world = client.create_world("arena", bounds=(0, 0, 100, 100))
        for token, code in [(None, "UNAUTHENTICATED"), (READER, "PERMISSION_DENIED")]:
            other = stack.enter_context(quadrat.connect(first, token=token, **secure))
            with pytest.raises(QuadratError, match=code):
                other.world("arena").put(1, point(1, 1))
        trusting_others = stack.enter_context(quadrat.connect(first, tls=True, retry_for=0))
        with pytest.raises(QuadratError, match="UNAVAILABLE"):
            trusting_others.worlds()

        for key, x in [("friend", 4), ("stays", 5), ("leaves", 6.5)]:
            world.put(key, circle(x, 5, 1))
        stepper = stack.enter_context(world.stepper())
        watch = stack.enter_context(world.watch(circle(5, 5, 9)))
        assert len(stepper.step(contacts=True).began) == 2
        assert len(watch.next().entered) == 3

        def play(thread):
            for y in range(30, 50):
                if (thread, y) == (0, 35):
                    node.kill()
                    # Its successor takes over the data, at the client's other address.
                    stack.enter_context(Node(folder, second, *options))
                world.put(thread, point(thread, y))
                assert world.intersect(point(thread, y)) == [thread]

        with ThreadPoolExecutor(8) as pool:
            list(pool.map(play, range(8)))

        changes = Changes(remove=["leaves"], put=[Collider("new", point(5, 9))])
        step = stepper.step(changes, contacts=True)
        assert (step.began, step.repeated) == ([], False)
        assert [{each.a, each.b} for each in step.ended] == [{"stays", "leaves"}]
        update = watch.next()
        assert (update.exited, update.moved) == (["leaves"], [])
        assert [each.id for each in update.entered] == ["new"]


class Relay:
    """Carries a connection to a node, and can hold back what the client sends."""

    def __init__(self, target):
        self.target = target.split(":")
        self.holding = False
        self.held = bytearray()
        self.has_held = asyncio.Event()
        self.has_answered = asyncio.Event()

    async def serve(self, from_client, to_client):
        from_node, self.to_node = await asyncio.open_connection(*self.target)
        self.to_client = to_client
        back = asyncio.create_task(self.carry_back(from_node))
        while data := await from_client.read(65536):
            if not self.holding:
                self.to_node.write(data)
            elif not self.has_held.is_set():
                self.held += data
                if b"overdue" in self.held:
                    self.has_held.set()
        await back

    async def carry_back(self, from_node):
        while data := await from_node.read(65536):
            if not self.holding:
                self.to_client.write(data)
            elif has_headers(data):
                self.has_answered.set()


def has_headers(frames):
    """Whether HTTP/2 frames hold the start or end of a reply, and not only pings and the like."""
    while len(frames) >= 9 and frames[3] != 1:
        frames = frames[9 + int.from_bytes(frames[:3], "big") :]
    return len(frames) >= 9


@pytest.mark.usefixtures("first_address")
@pytest.mark.parametrize("gives_up_by", ["timeout", "cancel", "break"])
def test_a_write_that_was_given_up_never_lands_on_a_later_one(address, world, gives_up_by):
    async def main():
        relay = Relay(address)
        server = await asyncio.start_server(relay.serve, "127.0.0.1", 0)
        relayed = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        async with aio.connect(relayed, address) as client, asyncio.timeout(20):
            arena = client.world(world.name)
            await arena.put("overdue", point(0, 0))
            server.close()
            relay.holding = True
            hasty = arena.with_timeout(0.5 if gives_up_by == "timeout" else None)
            stuck = asyncio.create_task(hasty.move("overdue", 1, 1))
            await relay.has_held.wait()
            if gives_up_by == "cancel":
                stuck.cancel()
            if gives_up_by != "break":
                await asyncio.wait([stuck])
                assert stuck.cancelled() or "DEADLINE_EXCEEDED" in str(stuck.exception())
            relay.to_client.close()
            await arena.move("overdue", 2, 2)

            relay.to_node.write(relay.held)
            await relay.has_answered.wait()
            assert (await arena.get("overdue")).shape == point(2, 2)
        relay.to_node.close()

    asyncio.run(main())


def test_a_call_ends_at_its_deadline_or_when_the_client_closes():
    async def main(silent):
        async with aio.connect(silent, timeout=0.1) as client:
            with pytest.raises(QuadratError, match="DEADLINE_EXCEEDED"):
                await client.status()
            patient = client.world("w").with_timeout(None)
            waiting = asyncio.create_task(patient.get(1))
            with pytest.raises(QuadratError, match="DEADLINE_EXCEEDED"):
                await client.world("w").get(1)
            assert not waiting.done()
        for call in (waiting, patient.remove(1), patient.watch(point(0, 0)).next()):
            with pytest.raises(QuadratError, match="CANCELLED: the client is closed"):
                await call

    with socket.create_server(("127.0.0.1", 0)) as server:
        asyncio.run(main(f"127.0.0.1:{server.getsockname()[1]}"))
