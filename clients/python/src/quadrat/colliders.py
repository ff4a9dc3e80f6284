"""Colliders, their names, and filters on them."""

import hashlib
import operator
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, Unpack

import numpy as np
from google.protobuf import json_format, struct_pb2

from .shapes import (
    Coordinates,
    Shape,
    ShapeLike,
    feature_properties,
    from_vector,
    to_shape,
    to_vector,
)
from .v1 import collider_pb2 as pb

if TYPE_CHECKING:
    from .world import Attributes

Id: TypeAlias = int | str
"""A collider's number, from 0 to 2**64 - 1, or its key. Answers name it as it was put."""

ALL_LAYERS = 0xFFFF_FFFF


def id_of(name: Id) -> int:
    """The number behind a key."""
    if isinstance(name, str):
        return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "big")
    number = operator.index(name)
    if not 0 <= number < 1 << 64:
        raise ValueError(f"the id {number} is not within 0 to 2**64 - 1")
    return number


def named(ids: Sequence[int], keys: Sequence[str]) -> list[Id]:
    """A reply's ids, with keys in their place where there are any."""
    if not keys:
        return list(ids)
    return [key or number for number, key in zip(ids, keys, strict=True)]


def several(names: Iterable[Id]) -> list[Id]:
    if isinstance(names, str):
        raise TypeError(f'expected several ids, not the one key "{names}"')
    if isinstance(names, bytes):
        raise TypeError(f"expected several ids, not {names!r:.80}; a key is a str")
    return list(names)


def split(names: Iterable[Id]) -> tuple[list[int], list[str]]:
    listed = several(names)
    ids = [id_of(name) for name in listed if not isinstance(name, str)]
    return ids, [name for name in listed if isinstance(name, str)]


def to_ref(name: Id) -> pb.ColliderRef:
    return pb.ColliderRef(key=name) if isinstance(name, str) else pb.ColliderRef(id=id_of(name))


@dataclass(init=False, slots=True)
class Collider:
    """A shape in a world, with what is known about it.

    It is removed `ttl` seconds after its last put or move; 0 means never. In a hit or a watch's
    move, a shape of more than 256 vertices comes without them, and `placement` says where it is.
    Without `properties`, it takes those of a GeoJSON Feature.

    Those of one `group`, other than 0, never meet each other. With `one_way` it is a platform that
    stops only a character who comes against that direction.
    """

    id: Id
    shape: Shape
    priority: int
    layers: int
    mask: int
    weight: float
    properties: Mapping[str, Any]
    ttl: float
    placement: pb.Placement | None
    group: int
    one_way: tuple[float, float, float] | None

    def __init__(
        self,
        id: Id,
        shape: ShapeLike,
        *,
        priority: int = 0,
        layers: int = 1,
        mask: int = ALL_LAYERS,
        weight: float = 1,
        properties: Mapping[str, Any] | None = None,
        ttl: float = 0,
        group: int = 0,
        one_way: Coordinates | None = None,
    ) -> None:
        self.id = id
        self.shape = to_shape(shape)
        self.priority = priority
        self.layers = layers
        self.mask = mask
        self.weight = weight
        self.properties = feature_properties(shape) if properties is None else properties
        self.ttl = ttl
        self.placement = None
        self.group = group
        self.one_way = None if one_way is None else from_vector(to_vector(one_way))

    @staticmethod
    def from_message(message: pb.Collider) -> "Collider":
        collider = Collider(
            message.key or message.id,
            message.shape,
            priority=message.priority,
            layers=message.layers if message.HasField("layers") else 1,
            mask=message.mask if message.HasField("mask") else ALL_LAYERS,
            weight=message.weight if message.HasField("weight") else 1,
            ttl=message.ttl_seconds,
            group=message.group,
            one_way=from_vector(message.one_way) if message.HasField("one_way") else None,
        )
        if message.HasField("properties"):
            collider.properties = json_format.MessageToDict(message.properties)
        if message.HasField("placement"):
            collider.placement = message.placement
        return collider

    def to_message(self) -> pb.Collider:
        message = pb.Collider(shape=self.shape, priority=self.priority, ttl_seconds=self.ttl)
        if isinstance(self.id, str):
            message.key = self.id
        else:
            message.id = id_of(self.id)
        if self.layers != 1:
            message.layers = self.layers
        if self.mask != ALL_LAYERS:
            message.mask = self.mask
        if self.weight != 1:
            message.weight = self.weight
        if self.properties:
            message.properties.CopyFrom(to_struct(self.properties))
        if self.group:
            message.group = self.group
        if self.one_way is not None:
            message.one_way.CopyFrom(to_vector(self.one_way))
        return message


class Template:
    """What a move puts for an unknown id: this shape, centred on its first place."""

    def __init__(self, shape: ShapeLike, **attributes: Unpack["Attributes"]) -> None:
        self._collider = Collider(0, shape, **attributes)

    def to_message(self) -> pb.Collider:
        message = self._collider.to_message()
        message.ClearField("id")
        return message


class Range(NamedTuple):
    """Numbers from min to max, both included. None leaves an end open."""

    min: float | None = None
    max: float | None = None


@dataclass(frozen=True, kw_only=True)
class Filter:
    """Keeps the colliders that pass every part.

    `kinds` are named as the shapes are, such as "circle". `where` tests top-level properties:
    each against a `Range`, a collection of allowed values, or one value, which it must equal.
    A list, tuple or array also matches a property that is that very list.
    """

    layers: int | None = None
    kinds: Collection[str] = ()
    where: Mapping[str, Any] = field(default_factory=dict)
    exclude: Collection[Id] = ()
    exclude_groups: Collection[int] = ()

    def to_message(self) -> pb.Filter:
        ids, keys = split(self.exclude)
        kinds = [self.kinds] if isinstance(self.kinds, str) and self.kinds else self.kinds
        return pb.Filter(
            layers=self.layers,
            kinds=[f"SHAPE_KIND_{kind.upper()}" for kind in kinds],
            properties=[_test(name, test) for name, test in self.where.items()],
            exclude_ids=ids,
            exclude_keys=keys,
            exclude_groups=list(self.exclude_groups),
        )


def to_filter(filter: Filter | None) -> pb.Filter | None:
    if filter is not None and not isinstance(filter, Filter):
        raise TypeError(f"expected a Filter, such as Filter(where={{...}}), not {filter!r:.80}")
    return None if filter is None else filter.to_message()


def selection(region: ShapeLike | None = None, filter: Filter | None = None) -> pb.Selection:
    """The colliders in a region that pass a filter."""
    return pb.Selection(
        region=None if region is None else to_shape(region),
        filter=to_filter(filter),
    )


def _test(name: str, test: object) -> pb.PropertyTest:
    if isinstance(test, Range):
        return pb.PropertyTest(name=name, range=pb.PropertyTest.Range(min=test.min, max=test.max))
    if isinstance(test, np.ndarray):
        test = test.tolist()
    if isinstance(test, Iterator):
        raise TypeError(f'the allowed values of "{name}" would be used up; give a list or a set')
    if isinstance(test, str | bytes | Mapping) or not isinstance(test, Collection):
        return pb.PropertyTest(name=name, equals=_value(test))
    allowed = list(test)
    if isinstance(test, list | tuple):
        allowed.append(test)
    return pb.PropertyTest(name=name, any_of=_value(allowed).list_value)


def to_struct(properties: Mapping[str, Any]) -> struct_pb2.Struct:
    return struct_pb2.Struct(fields={name: _value(item) for name, item in properties.items()})


def _value(plain: object) -> struct_pb2.Value:
    match plain:
        case np.generic() | np.ndarray():
            return _value(plain.tolist())
        case None:
            return struct_pb2.Value(null_value=struct_pb2.NULL_VALUE)
        case bool():
            return struct_pb2.Value(bool_value=plain)
        case int() if float(plain) != plain:
            raise ValueError(f"a property is a double, which would round {plain}; give it as text")
        case int() | float():
            return struct_pb2.Value(number_value=plain)
        case str():
            return struct_pb2.Value(string_value=plain)
        case list() | tuple():
            items = struct_pb2.ListValue(values=[_value(item) for item in plain])
            return struct_pb2.Value(list_value=items)
        case Mapping():
            return struct_pb2.Value(struct_value=to_struct(plain))
    raise TypeError(f"a property must be like JSON, and {plain!r:.80} is not")
