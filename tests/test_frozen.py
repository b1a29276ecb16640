"""`frozen` does what the standard frozen dataclass does."""

import pickle
from dataclasses import dataclass, field, replace
from functools import cached_property

import pytest

from enorasi_nav.frozen import frozen


def _classes(decorate):
    @decorate
    class Nothing:
        pass

    @decorate
    class One:
        metres: float

    @decorate
    class Several(One):
        name: str = ""
        note: str = field(default="", compare=False, repr=False)

    return Nothing, One, Several


def _samples(decorate):
    nothing, one, several = _classes(decorate)
    gate = several(1.0, "gate")
    return [
        nothing(), nothing(), one(1.0), one(1), one(2.0), several(1.0), gate,
        replace(gate, note="shut"), (1.0,), (),
    ]  # fmt: skip


@pytest.mark.parametrize("aspect", [hash, repr])
def test_hashes_and_shows_alike(aspect):
    theirs = _samples(dataclass(frozen=True))
    assert [*map(aspect, _samples(frozen))] == [*map(aspect, theirs)]


def test_compares_alike():
    ours, theirs = _samples(frozen), _samples(dataclass(frozen=True))
    assert [a == b for a in ours for b in ours] == [a == b for a in theirs for b in theirs]


@frozen
class Leg:
    metres: float

    def __repr__(self):
        return "a leg"

    @cached_property
    def halves(self):
        return [self.metres / 2] * 2


def test_keeps_what_a_class_defines():
    leg = pickle.loads(pickle.dumps(Leg(4.0)))
    assert (leg, repr(leg), leg.halves) == (Leg(4.0), "a leg", [2.0, 2.0])
    assert leg.halves is leg.halves
