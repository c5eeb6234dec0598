import json
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest

START = date(2027, 3, 1)
HEADER = "id,weight,diameter,grade,due,quantity,release"
# The two tanks pour two of these a week.
THREE_WEEKS = (
    "A,130,100,G1,1,2,1",
    "B,130,100,G2,2,1,2",
    "C,65,72,G3,3,1,3",
    "D,130,100,G4,4,1,4",
)


class Desk:
    """A planner with the folder `f`. Day 0 is the first Monday."""

    def __init__(self, run):
        self.run, self.lines = run, THREE_WEEKS
        assert run(f"init f --start {START}").status == 0

    def update(self, day, *lines, flags="", header=HEADER):
        Path("export.csv").write_text("\n".join([header, *lines, ""]))
        return self.run(f"update f export.csv --on {START + timedelta(day)} --repeatable {flags}")

    @property
    def plan(self):
        return json.loads(Path("f/plan.json").read_bytes())

    @property
    def pours(self):
        return {
            ingot["id"]: {**ingot, "week": week["week"], "heats": melt["heats"]}
            for week in self.plan["weeks"]
            for melt in week["melts"]
            for ingot in melt["ingots"]
        }

    @property
    def weeks(self):
        return {id_: pour["week"] for id_, pour in self.pours.items()}

    @property
    def balance(self):
        return {row["name"]: row["pieces"] for row in self.plan["changes"]["balance"]}

    def edit(self, **changes):
        """Change cells of the workbook, by id and column. A new column is added."""
        workbook = openpyxl.load_workbook("f/plan.xlsx")
        sheet = workbook["Plan"]
        header = [cell.value for cell in sheet[1]]
        for number in range(2, sheet.max_row + 1):
            id_ = sheet.cell(number, header.index("id") + 1).value
            for name, value in changes.get(id_, {}).items():
                header += [name] * (name not in header)
                sheet.cell(1, header.index(name) + 1).value = name
                sheet.cell(number, header.index(name) + 1).value = value
        workbook.save("f/plan.xlsx")

    def add_to_shop(self, text):
        Path("f/shop.toml").write_text(Path("f/shop.toml").read_text() + text)

    def choose(self, key, value):
        """Set a key that the default shop file has as a comment."""
        text = Path("f/shop.toml").read_text()
        assert f"# {key} = " in text
        Path("f/shop.toml").write_text(text.replace(f"# {key} = ", f"{key} = {value}  # "))


@pytest.fixture
def new(run):
    return Desk(run)


@pytest.fixture
def desk(new):
    """A is planned for week 1, B for 2, C for 3 and D for 4."""
    assert new.update(0, *THREE_WEEKS).status == 0
    assert new.weeks == {"A/1": 1, "A/2": 1, "B": 2, "C": 3, "D": 4}
    return new
