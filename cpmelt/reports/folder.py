"""A planner's folder in the terminal. An update fits one screen; the page has the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from cpmelt.orders.lines import piece_names, pieces_and_stock
from cpmelt.orders.record import OrderRecord
from cpmelt.orders.situation import Situation
from cpmelt.report_parts.intake import what_was_read
from cpmelt.report_parts.lanes import in_lanes
from cpmelt.report_parts.sentences import early_advice, remarks, scope
from cpmelt.report_parts.tables import Tables
from cpmelt.reports.plan import cost_line, day_line, day_lines, period_heading
from cpmelt.reports.tables import table
from cpmelt.reports.terminal import Report, heading, line
from cpmelt.words.messages import Message, shortened
from cpmelt.words.spelling import count, melt_name, number
from heuristics.problem import Period
from heuristics.problem.amounts import from_thousandths
from heuristics.problem.figures import melt_waste
from heuristics.problem.words import Words

_MOST_REMARKS, _LONGEST_REMARK, _MOST_CHANGES, _MOST_MELTS = 4, 220, 4, 8
_FACTS = "poured", "not_poured", "renamed", "book_lists"


def init_report(
    folder: Path, start: date | None, record: OrderRecord | None, words: Words
) -> Report:
    yield line(f"Made the folder {folder}. {words.titled.period} 1 starts on {start}.", "bold")
    if record and record.orders:
        past = count(len(record.periods), f"past {words.period}")
        yield line(f"It knows the {count(len(record.orders), 'order')} of {past}.")
    yield line(f"See that {folder / 'shop.toml'} has your furnaces, plates and prices.")
    yield line("Then give the folder and an export of your open orders to cpmelt update.")


def undo_report(what: str, now: str, kept: Path | None, assumed: Sequence[str]) -> Report:
    yield line(f"Took back {what}.", "bold")
    yield line(f"The latest change is now {now}.")
    if kept:
        yield line(f"Your edited workbook is kept as {kept}.")
    yield from map(day_line, assumed)


def redo_report(what: str, assumed: Sequence[str]) -> Report:
    yield line(f"Put back {what}.", "bold")
    yield from map(day_line, assumed)


def update_report(situation: Situation, folder: Path, on: date, revision: int | None) -> Report:
    balance, number_ = Tables(situation).balance(), situation.problem.first_period
    yield from map(line, what_was_read(situation))
    when = f"{situation.words.during} {situation.calendar.dated(number_)}"
    is_that_day = situation.words.period == "day" and on == situation.calendar.first_day(number_)
    yield line(f"Balance {when}" if is_that_day else f"Balance on {on}, {when}", "bold")
    yield table(balance.header, balance.rows)
    yield cost_line(situation)
    yield line(scope(situation.result))
    if waits := situation.waiting.melts if situation.waiting else ():
        by_id = situation.problem.by_id
        names = piece_names(by_id[id_] for wait in waits for id_ in wait.ingots)
        yield _OneLine(line(f"Waiting for more orders, in {count(len(waits), 'melt')}: {names}"))
    yield from _to_decide(situation)
    yield from _changed(situation)
    # On a day off, the planner wants to see the next day that is worked.
    number_ = next(filter(situation.shop.works_on, range(number_, number_ + 7)))
    period = next((p for p in situation.plan.periods if p.number == number_), Period(number_))
    yield period_heading(situation, period)
    yield from _heats(situation, period)
    rest = f"Revision {revision}. The rest is in plan.html and plan.xlsx, in {folder}."
    yield line("This was a dry run, so nothing is saved." if revision is None else rest, "dim")
    yield from day_lines(situation)  # last, where they cannot scroll away


@dataclass(frozen=True)
class _OneLine:
    text: Text

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        text = self.text.copy()
        if text.cell_len > options.max_width:
            text.truncate(options.max_width - 4)
            text.append(" ...")
        yield text


def _more(items: Sequence[object], shown: int, noun: str) -> Report:
    if items[shown:]:
        yield line(f"And {count(len(items) - shown, f'more {noun}')}.", "dim")


def _to_decide(situation: Situation) -> Report:
    said = [*remarks(situation), *early_advice([situation.result])]
    late = [p.ingot for w, _, p in situation.plan.ahead.pours() if p.ingot.tardiness(w.number)]
    late = [ingot for ingot in late if ingot.id not in situation.begun]
    yield heading("To decide" if said or late else "Nothing needs a decision.")
    # A question about what was poured is never left to the page.
    shown = [each for n, each in enumerate(said) if n < _MOST_REMARKS or _asks_for_facts(each)]
    yield from (line("- " + shortened(each, _LONGEST_REMARK), "yellow") for each in shown)
    yield from _more(said, len(shown), "point")
    if late:
        yield _OneLine(line(f"- Late ({len(late):,}): {piece_names(late)}", "yellow"))


def _asks_for_facts(remark: str) -> bool:
    return any(setting.name in _FACTS for setting in Message([remark]).settings)


def _changed(situation: Situation) -> Report:
    by_kind: dict[str, list[tuple[int, str]]] = {}
    for row in situation.changes.rows if situation.changes else ():
        has_moved = row.before and row.after and row.before != row.after
        periods = f" ({situation.words.period} {row.before} to {row.after})" * bool(has_moved)
        by_kind.setdefault(row.what, []).append((row.pieces, row.ingots + periods))
    yield heading("Changes" if by_kind else "Nothing has changed.")
    for what, rows in list(by_kind.items())[:_MOST_CHANGES]:
        pieces, names = sum(n for n, _ in rows), ", ".join(text for _, text in rows)
        yield _OneLine(line(f"{what.capitalize()} ({pieces:,}): {names}"))
    yield from _more(list(by_kind), _MOST_CHANGES, "kind")


def _heats(situation: Situation, period: Period) -> Report:
    melts, unit = in_lanes(situation.shop, period.melts), situation.shop.weight_unit
    rows = [
        (
            melt_name(melt, "Heat"),
            melt.grade,
            f"{number(from_thousandths(melt.mass))} {unit}",
            "poured"
            if any(i.id in situation.begun for i in melt.ingots)
            else f"waste {number(waste)}"
            if (waste := melt_waste(situation.shop, melt))
            else "",
            pieces_and_stock(melt.ingots),
        )
        for melt in melts[:_MOST_MELTS]
    ]
    yield from (_OneLine(line(text)) for text in _aligned(rows))
    yield from _more(melts, _MOST_MELTS, "melt")


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(n) for cell, n in zip(row, widths, strict=True) if n).rstrip()
