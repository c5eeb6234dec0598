"""What a folder's report says of its day, and of the time since its last export."""

from collections.abc import Iterator

from cpmelt.orders.lines import piece_names
from cpmelt.orders.situation import Situation
from cpmelt.words.messages import option, shortened
from cpmelt.words.spelling import count, melt_name, spans

_LONGEST_LIST = 200


def about_the_day(situation: Situation) -> Iterator[str]:
    yield from situation.alerts
    if situation.in_folder and situation.facts.exports:
        yield from _assumed(situation)
        yield from _of_the_running_week(situation)


def _assumed(situation: Situation) -> Iterator[str]:
    unseen, words = situation.unseen, situation.words
    pours = [each for each in situation.plan.history.pours() if each[2].ingot.id in unseen]
    if not pours:
        return
    (period, melt, _), periods = pours[-1], {each[0].number for each in pours}
    when = f"{words.periods if len(periods) > 1 else words.period} {spans(periods)}"
    names = shortened(piece_names(pour.ingot for _, _, pour in pours), _LONGEST_LIST)
    last = f"{words.period} {period.number}" + f" {melt_name(melt)}" * bool(melt.heats)
    yield (
        f"It is {situation.facts.on}, and the last export is of {situation.facts.exports[-1].day}. "
        f"So {count(len(pours), words.piece)} of {when} {'are' if pours[1:] else 'is'} assumed to "
        f"be poured as planned: {names}. Mark what was not, as in " + option("not_poured", last)
    )


def _of_the_running_week(situation: Situation) -> Iterator[str]:
    if melts := situation.melts_in_the_dark:
        week = f"week {situation.running}"
        yield (
            f"{week.capitalize()} is under way, and no export tells of {count(len(melts), 'melt')} "
            "in it, so only a move by hand adds to it. Mark what is poured, as in "
            + option("poured", f"{week} {melt_name(melts[0])}")
        )
