"""What the planner and the exports have said, beside the outcomes that the plan's pours have."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from cpmelt.orders.naming import Place
from cpmelt.orders.tally import Tally


@dataclass(frozen=True)
class Facts:
    """A plan's file has each under its name."""

    begun: frozenset[str] = frozenset()
    """The pieces of the first open period that have already happened."""
    said_poured: Mapping[str, str] = field(default_factory=dict)
    """The pieces that count as poured on the planner's word, with what their line asked for."""
    returned: Mapping[str, Place] = field(default_factory=dict)
    """The place of each pour that the book denied, should the planner say otherwise."""
    written_off: frozenset[str] = frozenset()
    """The pieces that a replan has found scrapped, or unlike their line."""
    tallies: Mapping[str, Tally] = field(default_factory=dict)
    """What each line has ordered and shipped, where its quantity does not tell what is to pour."""
