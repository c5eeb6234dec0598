"""The results that were released with names that say week."""

from cpmelt.api.quoting import Quoted
from cpmelt.api.simulation import Simulated
from cpmelt.orders.record import OrderRecord
from cpmelt.orders.waiting import Wait, Waiting
from cpmelt.planner.explain import Explanation, OnTime, Placed
from cpmelt.planner.quote import Quote, QuotedPeriod
from cpmelt.planner.replan import Replan
from cpmelt.simulation.world import World
from heuristics.released import keep_week_names

for _kind in (
    *(Quoted, Quote, QuotedPeriod, Replan, Explanation, OnTime, Placed),
    *(Simulated, World, Wait, Waiting, OrderRecord),
):
    keep_week_names(_kind)
