"""Real nodes, on loopback."""

import socket
import subprocess
from contextlib import suppress
from itertools import count
from os import environ
from pathlib import Path
from secrets import randbelow

LAUNCHER = environ.get("QUADRAT_LAUNCHER") or Path(__file__).resolve().parents[3] / "quadrat"
ROOT = Path(LAUNCHER).parent
# Below the range that the system gives out, so that a port stays free until its node listens.
_PORTS = count(12_000 + randbelow(17_000))


def free_address() -> str:
    while True:
        port = next(_PORTS)
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return f"127.0.0.1:{port}"


class Node:
    """It is not ready at once, but clients retry until it is."""

    def __init__(self, folder: Path, address: str, *options: str) -> None:
        self.address = address
        port = address.split(":")[1]
        variables = {name: text for name, text in environ.items() if "QUADRAT_" not in name}
        with (folder / f"{port}.log").open("w") as log:
            self._process = subprocess.Popen(
                [LAUNCHER, "serve", "--port", port, "--set", "warm-up=0", *options],
                cwd=folder,
                env=variables | {"JAVA_OPTS": "-Xmx1g -XX:TieredStopAtLevel=1"},
                stdout=log,
                stderr=log,
            )

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def __enter__(self) -> "Node":
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
