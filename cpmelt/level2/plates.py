"""The pouring rules: every melted ingot stands on a plate that takes it."""

from dataclasses import dataclass

from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT

from cpmelt.level2.packing import Packing, packing
from cpmelt.level2.variables import Lot, Slot, Variables
from heuristics.problem import PlateType


@dataclass
class Bay:
    """The plates of one type that serve the whole period, or with open runners one `slot`.

    `counts` gives, for each lot, the variables whose sum stands there.
    """

    type_index: int
    slot: Slot | None
    counts: dict[Lot, list[IntVar]]
    packing: Packing


class Plates:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.model = variables.model
        self.shop = variables.task.shop
        self.standing: dict[tuple[int, Slot | None], dict[Lot, list[IntVar]]] = {}
        self.shares: list[tuple[IntVar, Lot, int, Slot | None]] = []
        self.bays: list[Bay] = []

    def add_all(self) -> None:
        if self.shop.plates:
            self.zero_wip()
            self.places_and_loads()
            self.open_runners()

    def zero_wip(self) -> None:
        """An ingot is melted if and only if it has a place on a plate."""
        for lot, takers in self.variables.takers.items():
            types = self.shop.plate_types_for(lot.sample)
            if not any(self.shop.plates[index].open_runners for index in types):
                self._share_out(lot, takers, None)
                continue
            for slot in self.variables.slots:
                if lot in slot.takes:
                    self._share_out(lot, [slot.takes[lot]], slot)

    def _share_out(self, lot: Lot, melted: list[IntVar], slot: Slot | None) -> None:
        types = self.shop.plate_types_for(lot.sample)
        shares = []
        for index in types:
            kind, counts = self.shop.plates[index], melted
            if len(types) > 1:
                most = min(len(lot.ingots), kind.count * kind.ingots)
                counts = [self.model.new_int_var(0, most, "")]
                shares += counts
                self.shares.append((counts[0], lot, index, slot))
            bay = self.standing.setdefault((index, slot if kind.open_runners else None), {})
            bay.setdefault(lot, []).extend(counts)
        if shares:
            self.model.add(LinearExpr.sum(shares) == LinearExpr.sum(melted))

    def places_and_loads(self) -> None:
        """No plate holds more ingots or more weight than its type allows."""
        for (index, slot), counts in self.standing.items():
            sums: dict[Lot, LinearExprT] = {lot: LinearExpr.sum(n) for lot, n in counts.items()}
            most_mass = slot.kind.most if slot else self.shop.capacity
            packed = self._packing(self.shop.plates[index], sums, most_mass)
            self.bays.append(Bay(index, slot, counts, packed))

    def _packing(self, kind: PlateType, sums: dict[Lot, LinearExprT], most_mass: int) -> Packing:
        return packing(self.model, kind, sums, most_mass)

    def open_runners(self) -> None:
        """A plate with open runners is filled from one melt, so the melts share out the plates."""
        for index, kind in enumerate(self.shop.plates):
            if kind.open_runners:
                used = [bay.packing.plates for bay in self.bays if bay.type_index == index]
                self.model.add(LinearExpr.sum(used) <= kind.count)
