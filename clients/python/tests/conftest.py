import itertools

import pytest
from nodes import Node, free_address

import quadrat

NUMBERS = itertools.count()


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    with Node(tmp_path_factory.mktemp("node"), free_address()) as node:
        with quadrat.connect(node.address, retry_for=60) as client:
            client.worlds()
        yield node.address


@pytest.fixture
def client(address):
    with quadrat.connect(address) as client:
        yield client


@pytest.fixture
def world(client):
    name = f"w{next(NUMBERS)}"
    return client.create_world(name, bounds=(0, 0, 100, 100), history=10, durability="relaxed")


@pytest.fixture
def first_address(monkeypatch):
    """Clients start at the first of their addresses."""
    monkeypatch.setattr("secrets.randbelow", lambda _: 0)
