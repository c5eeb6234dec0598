import json
from datetime import date, timedelta
from pathlib import Path

import pytest

import cpmelt

START = date(2027, 3, 1)
SHOP = """\
period = "day"
working_days = ["Mon", "Tue", "Wed", "Thu", "Fri"]
holidays = [2027-03-26, 2027-03-29]
weight_unit = "kg"
heats_per_day = 1
min_heat = 100
max_heat = 200
combine_heats = false

[planning]
forecast = false

[prices]
late = 1000

[parts]
yield = "Yield"
per_box = "Cavities"
scrap = "Scrap"
finishing = "Finishing"
"""
# A box of HUB weighs 40 kg, so a day pours five boxes, which hold 20 castings.
PARTS = """\
Part,Alloy,Weight,Yield,Cavities,Scrap,Finishing
HUB,WCB,5,50%,4,10%,10
CAP,CF8,60,0.6,1,0,3
"""
HEADER = "Order No,Part No,Qty,Ship Date"


class Foundry:
    """The files of a small foundry, and its folder `f`. Day 0 is the first Monday."""

    def __init__(self, run):
        self.run, self.notices = run, []
        self.write(shop=SHOP, parts=PARTS)

    def write(self, **texts):
        for name, text in texts.items():
            Path(f"{name}.{'toml' if name == 'shop' else 'csv'}").write_text(text)

    def read(self, *lines, header=HEADER, **options):
        self.write(orders="\n".join([header, *lines, ""]))
        usual = {"shop": "shop.toml", "parts": "parts.csv", "start": START}
        options = usual | {"on_notice": self.notices.append} | options
        return cpmelt.read_problem("orders.csv", **options).ingots

    def faults(self, *lines, **options):
        with pytest.raises(cpmelt.InputError) as caught:
            self.read(*lines, **options)
        return str(caught.value)

    def init(self, flags=""):
        done = self.run(f"init f --start {START} --shop shop.toml --parts parts.csv {flags}")
        assert done.status == 0, done.err

    def update(self, day, *lines, flags=""):
        self.write(orders="\n".join([HEADER, *lines, ""]))
        return self.do(f"update f orders.csv --on {START + timedelta(day)} {flags}")

    def do(self, command):
        done = self.run(f"{command} --repeatable --time-limit 0.3")
        assert done.status == 0, done.err
        done.said = " ".join((done.out + done.err).split())
        return done

    @property
    def plan(self):
        return json.loads(Path("f/plan.json").read_text())

    def boxes(self, *, ahead=True):
        plan = self.plan
        days = (d for d in plan["days"] if (d["day"] > plan.get("history_until", 0)) == ahead)
        return [box for day in days for melt in day["melts"] for box in melt["ingots"]]

    @property
    def balance(self):
        """Castings, spares and boxes, in the rows that have any."""
        rows = self.plan["changes"]["balance"]
        found = {row["name"]: (row["castings"], row["spares"], row["pieces"]) for row in rows}
        return {name: row for name, row in found.items() if any(row) and name != "Planned"}


@pytest.fixture
def foundry(run):
    return Foundry(run)
