"""A planner's folder: it gives the latest situation, and keeps the next."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from warnings import warn

import pandas as pd

from cpmelt import files
from cpmelt.files.output import replacing
from cpmelt.files.plan.reader import PlanFile, open_plan
from cpmelt.files.shop.choices import as_shop_key
from cpmelt.files.situation import BookSource, with_plan
from cpmelt.files.source import FilePath, Loaded
from cpmelt.files.tables.table import frame_csv
from cpmelt.folder import records, undoing
from cpmelt.folder.conflicts import conflicting_files, conflicting_revisions
from cpmelt.folder.lists import LIST_FILES, first_parts, with_list
from cpmelt.folder.lists import LISTS as LISTS
from cpmelt.folder.packing import as_stored
from cpmelt.folder.records import PLAN, Entry
from cpmelt.folder.revisions import (
    PAGE,
    SHOP_BEFORE,
    VIEWS,
    WORKBOOK,
    Revisions,
    bytes_of,
    found_the_workbook_open,
)
from cpmelt.folder.revisions import SHOP as SHOP
from cpmelt.folder.undoing import Undone as Undone
from cpmelt.folder.verified import Revision, hash_of, hashes, steadily
from cpmelt.folder.workbook import EDITED, Workbook, replaceable
from cpmelt.options import Options
from cpmelt.options.declared import RULES
from cpmelt.orders.ageing import PLAN_PERIODS, PLAN_PIECES, SHOWN_PERIODS, with_recent_history
from cpmelt.orders.book import Book
from cpmelt.orders.record import OrderRecord
from cpmelt.orders.situation import Situation
from cpmelt.planner.update import as_in_a_folder
from cpmelt.reports.page import plan_page
from cpmelt.words.messages import Setting, as_flag
from heuristics.problem import InputError


def is_folder(source: object) -> bool:
    return isinstance(source, str | PathLike) and Path(source).is_dir()


def own_files(folder: FilePath) -> tuple[Path, ...]:
    """No output may replace these."""
    return tuple(Path(folder) / name for name in (SHOP, *LIST_FILES, *VIEWS))


def _contents(situation: Situation) -> dict[str, bytes]:
    assert situation.book is not None
    stored = with_recent_history(situation, PLAN_PERIODS, PLAN_PIECES)
    return {
        PLAN: files.json_bytes(files.plan_document(stored)),
        records.BOOK: records.book_bytes(situation.book),
        records.ORDERS: records.record_bytes(situation.record or OrderRecord()),
    }


def views_of(situation: Situation, revision: str) -> dict[str, bytes]:
    """They take far longer to write than the rest of a revision."""
    page = plan_page(with_recent_history(situation, SHOWN_PERIODS)).encode()
    return {PAGE: page, WORKBOOK: shown_workbook(situation, revision)}


def shown_workbook(situation: Situation, revision: str) -> bytes:
    shown = with_recent_history(situation, SHOWN_PERIODS)
    return files.plan_workbook(replace(shown, revision=revision))


def _bytes_if_readable(path: Path) -> bytes:
    """Only what needs the file is to be refused."""
    with suppress(InputError):
        return bytes_of(path)
    return b"unreadable"


class Folder:
    """As it was when it was opened."""

    def __init__(self, path: FilePath) -> None:
        self.path, self._revisions = Path(path), Revisions(Path(path))
        self._revisions.require_any()
        self._found: Revision | InputError
        try:
            self._found = steadily(self._read_latest)
        except InputError as damage:
            self._found = damage

    def _read_latest(self) -> Revision:
        *earlier, self._latest = self._revisions.require_any()
        self.has_earlier = bool(earlier)
        return Revision.at(self._latest)

    @classmethod
    @contextmanager
    def changing(cls, path: FilePath) -> Iterator["Folder"]:
        """No other command can change it meanwhile."""
        (revisions := Revisions(Path(path))).require_any()
        with revisions.locked():
            yield cls(path)

    @property
    def _revision(self) -> Revision:
        """A folder whose latest revision is damaged can still be opened, to take that back."""
        if isinstance(self._found, InputError):
            raise InputError(*self._found.faults)
        return self._found

    @property
    def entry(self) -> Entry:
        return self._revision.entry

    @property
    def last_change(self) -> str:
        """What `undo` would take back."""
        found = self._found
        return found.entry.what if isinstance(found, Revision) else undoing.what(self._latest)

    @cached_property
    def _workbook(self) -> Workbook:
        return Workbook(self.path / WORKBOOK, self._revisions, self.entry.workbooks)

    @property
    def has_edits(self) -> bool:
        return self._workbook.edited is not None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Of what is in the folder, and yet not in its plan."""

        def has_edits(path: Path) -> bool:
            return Workbook(path, self._revisions, self.entry.workbooks).has_own_edits

        return (
            *filter(None, [self._workbook.warning]),
            *conflicting_revisions(self._revisions, self._revision),
            *conflicting_files(self.path, (SHOP, *LIST_FILES, "revisions"), has_edits),
        )

    @cached_property
    def state(self) -> str:
        """It changes with anything that the situation is read from."""
        own = [_bytes_if_readable(self.path / name) for name in (SHOP, *LIST_FILES)]
        if isinstance(self._found, InputError):
            own += [ascii(self._found.faults).encode()]
        else:
            own += [self.entry.id.encode(), self._workbook.edits_mark.encode()]
        return hash_of("".join(map(hash_of, own)).encode())

    @property
    def has_plan(self) -> bool:
        return PLAN in self._revision.files

    @property
    def lacks_views(self) -> bool:
        return self.has_plan and not (self._latest / WORKBOOK).exists()

    @property
    def has_older_workbook(self) -> bool:
        """As when it was open while the latest revision was saved."""
        return found_the_workbook_open(self._latest)

    @cached_property
    def book(self) -> Book:
        """The last export, as it was read."""
        if not self.has_plan:
            raise InputError(f"{self.path}: the folder has no plan yet; give it to cpmelt update")
        return records.book_in(self._revision.files[records.BOOK])

    @property
    def last_export(self) -> Book | Loaded:
        """To be read with today's shop and parts list, if its file was kept."""
        return Loaded(*self.book.export) if self.book.export else self.book

    @cached_property
    def plan_file(self) -> PlanFile | None:
        """The latest plan, with the edits of the workbook."""
        if not self.has_plan:
            return None
        saved = open_plan(self._revision.files[PLAN])
        heading = replace(saved.heading, revision="", sources=own_files(self.path))

        def read_into(today: Situation) -> Situation:
            return self._workbook.taken_into(saved.read_into(today), self.entry.id)

        return PlanFile("", heading, read_into)

    def situation(
        self,
        given: Options,
        *,
        export: BookSource | Book | Loaded | None = None,
        plan: PlanFile | None = None,
        now: int = 1,
    ) -> Situation:
        """By default with the last export and the latest plan, which is not yet audited.

        Beside a new `export`, the plan's own prices do not count: they are the shop file's.
        Nor does its stock list.
        """
        for warning in self.warnings:
            warn(warning, stacklevel=1)
        given, settings = self.choices(given), self.entry.settings
        plan, book = plan or self.plan_file, self.book if export is None else export
        standing = settings.only("start", "book_lists")
        if plan is None:
            first = Situation(
                options=standing, reading=settings.reading, sources=own_files(self.path)
            )
            plan = PlanFile("", first, lambda today: today, has_ids=False)
        options = plan.heading.options.over(standing) if export is None else standing
        earlier = self.book if self.has_plan and export is not None else None
        heading = replace(plan.heading, options=options, record=self.record, book=earlier)
        plan = replace(plan, heading=heading)
        given = given if export is None else self.with_its_stock(given)
        situation = with_plan(book, plan, given, now)
        if isinstance(export, pd.DataFrame) and situation.book:
            kept = "the DataFrame", frame_csv(export)
            situation = replace(situation, book=replace(situation.book, export=kept))
        if export is not None and given.stock is None and situation.stock:
            notice = f"the folder has no {LISTS['stock'][0]}, so no more stock is planned"
            situation = replace(situation, stock=()).noting(notice)
        return as_in_a_folder(self._with_earlier_flags(situation))

    def with_its_stock(self, given: Options) -> Options:
        return with_list(self.path, "stock", given)

    def choices(self, given: Options) -> Options:
        """With the folder's shop file, parts list and start, unless others are given."""
        given = with_list(self.path, "parts", given)
        return given.over(Options(shop=self.path / SHOP), self.entry.settings.only("start"))

    @property
    def record(self) -> OrderRecord:
        return records.record_in(self._revision.files[records.ORDERS])

    def _with_earlier_flags(self, situation: Situation) -> Situation:
        """A price or limit that was given as a flag holds until the shop file has it."""
        flags, chosen = self.entry.settings.only(*RULES), situation.options.given
        lingering = (Setting(*pair) for pair in flags.given.items() if pair[0] not in chosen)
        notices = (
            f"{as_flag(each)} still holds; better write {as_shop_key(each)}" for each in lingering
        )
        return replace(situation, options=situation.options.over(flags)).noting(*notices)

    def add(
        self,
        situation: Situation,
        what: str,
        given: Options | None = None,
        shop: bytes | None = None,
        *,
        with_views: bool = True,
    ) -> int:
        """Keep the situation as the next revision, and give its number.

        An update has the options that it was `given`. Another change keeps the update's notices.
        A new `shop` replaces the shop file. Without its views, the revision needs `add_views`.
        """
        entry = replace(self.entry, id=secrets.token_hex(8), what=what, parent=self.entry.id)
        if given is None:
            situation = replace(
                situation, notices=(*dict.fromkeys(entry.notices + situation.notices),)
            )
        else:
            chosen, flags = situation.options, given.over(entry.settings).only(*RULES).given
            in_force = (name for name, value in flags.items() if chosen.given[name] == value)
            entry = replace(
                entry, on=given.on, settings=chosen.only("start", "book_lists", *in_force)
            )
        contents = _contents(situation) | (views_of(situation, entry.id) if with_views else {})
        contents = as_stored(contents)
        own = (hash_of(contents[WORKBOOK]),) if with_views else ()
        workbooks = *own, *self._workbook.marks
        contents |= {EDITED: edited.data} if (edited := self._workbook.edited) else {}
        if shop is not None:
            contents |= {SHOP: shop, SHOP_BEFORE: bytes_of(self.path / SHOP)}
        entry = replace(
            entry, notices=situation.notices, workbooks=workbooks, files=hashes(contents)
        )
        contents[records.ENTRY] = records.entry_bytes(entry)
        shown = replaceable(self._workbook, self._unchanged()._workbook)
        parts = first_parts(self.path, situation, given := given or Options())
        with replacing(parts | ({} if shop is None else {self.path / SHOP: shop})):
            added = self._revisions.add(contents, self._latest, shown)
        for copy in parts:
            given.tell(f"the parts list is now {copy}, which each update reads")
        return int(added.name)

    def add_views(self, views: dict[str, bytes]) -> None:
        """An edited workbook stays, until a revision has taken it up."""
        if self.lacks_views and not self.has_edits:
            entry = replace(self.entry, workbooks=(*self.entry.workbooks, hash_of(views[WORKBOOK])))
            contents = {records.ENTRY: records.entry_bytes(entry), **as_stored(views)}
            self._revisions.complete(self._latest, contents, replaceable(self._workbook))

    def _unchanged(self) -> "Folder":
        """As it is now. A lock does not reach another PC through a sync, nor Excel at all."""
        now, advice = Folder(self.path), "Nothing has been changed; run it again"
        if (now._latest, now.entry.id) != (self._latest, self.entry.id):
            raise InputError(f"{self.path}: it was changed elsewhere meanwhile. {advice}")
        if now._workbook.edits_mark not in ("", self._workbook.edits_mark):
            cause = f"it was saved while this command ran. {advice}"
            raise InputError(f"{self.path / WORKBOOK}: {cause}")
        return now

    @property
    def undone(self) -> str | None:
        """What `redo` would do again."""
        found = self._found
        path = undoing.following(self._revisions, found) if isinstance(found, Revision) else None
        return undoing.what(path) if path else None

    def redo(self) -> str:
        return undoing.redo(self._revisions, self._revision, self._workbook)

    def undo(self) -> Undone:
        """It works on a damaged revision too."""
        return undoing.undo(self._revisions, is_whole=isinstance(self._found, Revision))
