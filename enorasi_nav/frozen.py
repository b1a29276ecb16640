"""Frozen dataclasses that are cheap to define and to make."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

_T = TypeVar("_T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def frozen(cls: type[_T]) -> type[_T]:
    """As `dataclass(frozen=True, slots=True)`, except that only mypy refuses an assignment.

    That compiles six methods for each class, a quarter of the service's start; this compiles one.
    A class that users' code can reach keeps to the standard one.
    """
    members = vars(cls)
    # With no docstring, one would be made from the signature.
    cls.__doc__ = cls.__doc__ or cls.__name__
    needs_dict = any(isinstance(member, cached_property) for member in members.values())
    made: Any = dataclass(repr=False, eq=False, slots=not needs_dict)(cls)
    values = _getter([each.name for each in fields(made) if each.compare])

    def equals(self: object, other: object) -> Any:
        return values(self) == values(other) if type(other) is type(self) else NotImplemented

    def hashed(self: object) -> int:
        return hash(values(self))

    for name, method in (("__eq__", equals), ("__hash__", hashed), ("__repr__", _shown)):
        if members.get(name) is None:
            setattr(made, name, method)
    return made  # type: ignore[no-any-return]


def _getter(names: list[str]) -> Callable[[object], tuple[object, ...]]:
    if len(names) > 1:
        return attrgetter(*names)
    return lambda record: tuple([getattr(record, name) for name in names])


def _shown(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
