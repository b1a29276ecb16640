"""How people walk, and how they differ. These are assumptions, not measurements of anyone."""

import random
from enum import StrEnum

from enorasi_nav.errors import InputError
from enorasi_nav.frozen import frozen
from enorasi_nav.text.safe import quoted


class Habit(StrEnum):
    LATE = "late"
    """Acts a moment after the words, and not on any that were cut off."""
    PACE = "pace"
    """Has a pace of its own, and half that on steps."""
    STANDS = "stands"
    """Until spoken to, at each kerb, where the way ends, at a stop, and now and then."""
    SIDE_STEPS = "side-steps"
    VEERS = "veers"
    """On open ground."""
    PAVEMENTS = "pavements"
    """Keeps to one side of a street."""


ALL_HABITS = frozenset(Habit)


def named_habits(text: str) -> frozenset[Habit]:
    names = [name.strip().lower() for name in text.split(",")]
    if names in (["all"], ["none"]):
        return ALL_HABITS if names == ["all"] else frozenset()
    if unknown := [name for name in names if name not in ALL_HABITS]:
        choices = ", ".join(Habit)
        raise InputError(f"There is no habit {quoted(unknown[0])}. Give all, none, or: {choices}.")
    return frozenset(map(Habit, names))


@frozen
class Traits:
    """One walker."""

    habits: frozenset[Habit]
    pace_mps: float
    reaction_s: float
    """From where the words of a turn begin."""
    reach_m: float
    """How far along an edge an opening is found."""
    looks_back_m: float
    looks_ahead_m: float
    """How long a turn is kept in mind."""
    tolerance_deg: float
    """How far an opening may lie from what the words said."""
    feel_m: float
    """The stretch over which a path's direction is judged."""
    veer_deg_per_m: float
    keeps_right: float
    """From -1, the left edge of a path, to 1."""

    @classmethod
    def drawn(cls, chance: random.Random, habits: frozenset[Habit] = ALL_HABITS) -> "Traits":
        """All is drawn whatever the habits, so that a seed is the same person without one."""
        pace_mps, reaction_s = chance.uniform(0.7, 1.3), chance.uniform(1.5, 2.5)
        veer_deg_per_m = chance.choice((-1, 1)) * chance.uniform(0.2, 0.6)
        keeps_right = chance.uniform(-1, 1)
        return cls(
            habits,
            pace_mps if Habit.PACE in habits else 1.0,
            reaction_s if Habit.LATE in habits else 0.0,
            reach_m=chance.uniform(2.0, 4.0),
            looks_back_m=chance.uniform(2.5, 5.5),
            looks_ahead_m=chance.uniform(11.0, 20.0),
            tolerance_deg=chance.uniform(40.0, 58.0),
            feel_m=chance.uniform(5.0, 10.0),
            veer_deg_per_m=veer_deg_per_m if Habit.VEERS in habits else 0.0,
            keeps_right=keeps_right if Habit.PAVEMENTS in habits else 0.0,
        )

    @property
    def about(self) -> str:
        return (
            f"Walks at {self.pace_mps:.1f} m/s, reacts in {self.reaction_s:.1f} s, reaches "
            f"{self.reach_m:.1f} m, and looks for a turn within {self.tolerance_deg:.0f}°, from "
            f"{self.looks_back_m:.0f} m back to {self.looks_ahead_m:.0f} m on."
        )
