"""What day it is in a folder, and the one rule for what is past.

A period is history once the day is in a later one. What it was to pour counts as poured, until the
planner or a later export says otherwise.
"""

from dataclasses import replace
from datetime import date

from cpmelt.orders.facts import Export
from cpmelt.orders.history import closed, on_record
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option
from cpmelt.words.spelling import count

FAR_DAYS = 14
"""A day that is further from today is being played, or is a slip."""
_LEAP_DAYS = 31


def _is_far(day: date, other: date) -> bool:
    return abs((day - other).days) > FAR_DAYS


def _apart(day: date, today: date) -> str:
    days = count(abs((day - today).days), "day")
    return f"{days} {'after' if day > today else 'before'} today, {today}"


def last_day(situation: Situation) -> tuple[date | None, bool]:
    """And whether it was played. A plan of an earlier release shows only its running period."""
    if situation.facts.on:
        return situation.facts.on, situation.facts.is_played
    first, today = situation.calendar.first_day(situation.running), date.today()
    has_run = situation.plan.history_until or situation.begun or first <= today
    return (first, _is_far(first, today)) if situation.origin.method and has_run else (None, False)


def day_of(situation: Situation, *, is_export: bool = False) -> date:
    """The one that is given, or else today, unless the folder has been playing other dates."""
    given: date | None = situation.options.on
    (last, is_played), today = last_day(situation), date.today()
    goes_on = last and (last > today or (is_played and not is_export))
    return given or (last if last and goes_on else today)


def on_its_day(situation: Situation, *, is_export: bool = False) -> Situation:
    """With the day among its facts, and with what there is to say of it. Time never goes back."""
    (last, was_played), day = last_day(situation), day_of(situation, is_export=is_export)
    is_given, today, now = situation.options.on is not None, date.today(), max(day, last or day)
    if is_given and _is_far(day, today):
        start = last or situation.calendar.first_day(1)
        is_leap = abs((day - start).days) > _LEAP_DAYS or bool(last and not was_played)
        situation = situation.warning(f"{day} is {_apart(day, today)}.", aloud=is_leap)
    elif not is_given and day != today:
        fact = f"This folder goes on from its own last day, {day}, not from today; "
        situation = situation.saying(fact + option("on") + " gives another.")
    elif last and was_played and _is_far(last, today) and day > last:
        situation = situation.warning(f"the folder's last day, {last}, is {_apart(last, today)}.")
    if now > day:
        situation = situation.saying(f"The folder has reached {now}, and goes on from there.")
    exports = situation.facts.exports
    if not exports and situation.origin.method:
        exports = (Export(last or min(today, day)),)
    is_played = _is_far(now, today) if is_given or now != last else was_played
    return situation.knowing(on=now, is_played=is_played, exports=exports)


def period_now(situation: Situation) -> int:
    """The running one on the situation's day. Before period 1, that is the one to plan."""
    day = situation.facts.on
    return max(situation.running, situation.calendar.period_of(day) if day else 1)


def brought_up_to_date(saved: Situation) -> Situation:
    """A folder's plan on the day of the operation. Any other plan knows no day."""
    if not saved.in_folder:
        return saved
    situation = on_its_day(saved)
    if (now := period_now(situation)) == situation.running:
        return situation
    unsaid = situation.options.but(poured=None, scrapped=None, not_poured=None)
    later = closed(replace(situation, options=unsaid), now)
    plan = later.plan.ahead.after(on_record(later.plan.history, later.shop_of_the_plan, ()))
    origin = replace(later.origin, totals={}, proof=None)
    return replace(later, plan=plan, options=situation.options, origin=origin, changes=None)
