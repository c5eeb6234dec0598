"""A real folder, changed as the board changes it: without the page and the workbook."""

import shlex
from dataclasses import dataclass

import cpmelt
from cpmelt.api.opening import ready
from cpmelt.cli.parser import build_parser
from cpmelt.files.source import Loaded
from cpmelt.folder.folder import Folder
from cpmelt.folder.proposal import proposed_pours, proposed_update
from cpmelt.options import Options
from cpmelt.words.messages import as_flag
from tests.days.works import START

_PARSER = build_parser()


def pasted(setting):
    """What the command line makes of an option as it is printed."""
    parsed = _PARSER.parse_args(["update", "f", *shlex.split(as_flag(setting))])
    return {setting.name: getattr(parsed, setting.name)}


@dataclass
class Desk:
    path: object
    works: object

    def __post_init__(self):
        self.path.mkdir()
        self.write_shop()
        cpmelt.init(self.path, start=START, book_lists=self.works.lists)

    def write_shop(self):
        (self.path / "shop.toml").write_text(self.works.shop)

    def options(self, **more):
        return Options(on=self.works.today, time_limit=0, repeatable=True, **more)

    def read(self, **more):
        return ready(Folder(self.path).situation(self.options(**more)), is_completed=True)

    def update(self, export=None, **said):
        file = export and Loaded("export.csv", export)
        with Folder.changing(self.path) as folder:
            proposal = proposed_update(folder, file, self.options(yes=True, **said))[0]
            proposal.add_to(folder, with_views=False)
        return proposal.situation

    def mark(self, **said):
        with Folder.changing(self.path) as folder:
            given = self.options(**said)
            proposal = proposed_pours(folder, given) or proposed_update(folder, None, given)[0]
            proposal.add_to(folder, with_views=False)
        return proposal.situation

    def change(self, make):
        """`make` gives the next situation, or None to leave the folder as it is."""
        with Folder.changing(self.path) as folder:
            if after := make(ready(folder.situation(self.options()), is_completed=True)):
                folder.add(after, "a change", with_views=False)
        return after

    def step(self, name):
        with Folder.changing(self.path) as folder:
            getattr(folder, name)()
