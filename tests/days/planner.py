"""A planner who acts on any day, and what must hold after each operation."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from random import Random

from cpmelt.api.quoting import quoted
from cpmelt.planner import by_hand
from cpmelt.planner.places import Hand, Target, happened, periods_on_offer
from cpmelt.report_parts.days import about_the_day
from cpmelt.words.messages import Message
from heuristics.problem import Budget, NoPlanError, Plan
from tests.days.desk import Desk, pasted
from tests.days.works import FRIDAY, Works, job_of, place_of

MIX = {
    **{"export": 12, "report": 14, "check": 22, "places": 12, "move": 9, "pin": 9, "undo": 8},
    **{"quote": 1.5, "improve": 1.5, "edit_shop": 2, "old_export": 1, "out_of_turn": 1.5},
}


@dataclass(frozen=True)
class Known:
    """What the folder has been told, so an undo takes it back.

    `told` are places. The `asked` jobs were named in a question that got no answer. Of the
    `guessed` ones, the last export could not tell, and a question said so.
    """

    plan: Plan = field(default_factory=Plan)
    ordered: Counter = field(default_factory=Counter)
    told: frozenset = frozenset()
    asked: frozenset = frozenset()
    guessed: frozenset = frozenset()
    exported: tuple = ()


def boxes_by_place(plan):
    found = {}
    for period, melt, pour in plan.pours():
        found.setdefault(place_of(period, melt), Counter())[job_of(pour.ingot)] += 1
    return found


def questions(situation):
    return [remark for remark in situation.changes.remarks if isinstance(remark, Message)]


class Planner:
    def __init__(self, seed, path):
        self.random, self.counts, self.log = Random(seed), Counter(), []
        self.works = Works(self.random)
        self.desk, self.known, self.before = Desk(path, self.works), Known(), []
        self.is_quiet = self.works.lists == "open" and not self.works.lag and seed % 2

    @property
    def operations(self):
        return sum(n for name, n in self.counts.items() if not name.startswith("("))

    def run(self, operations):
        self.export()
        while self.operations < operations:
            dice = self.random.random()
            if dice < (0.3 if self.works.unit == "week" else 0.2):
                for _ in range(self.random.choice((1, 1, 1, 3))):
                    self.works.end_the_day(self.known.plan)
                self.before = []
            elif dice < 0.25 and (waiting := self.works.waiting(self.known.plan)):
                self.works.work(*waiting[0])
                self.before = []
            else:
                getattr(self, self.random.choices(list(MIX), list(MIX.values()))[0])()

    # The operations

    def export(self):
        works, is_daily = self.works, self.works.unit == "day"
        is_second = any(day == works.today for day, _ in self.known.exported)
        can_tell = works.lists == "open" and not works.lag and (is_second or not is_daily)
        # Order systems differ on whether scrap is open again, so a fall then names no melt.
        can_tell &= not (works.scrap and works.scrapped)
        # No export can tell of an order that it has never had.
        is_quiet = self.is_quiet and all(row.is_entered for row in works.rows)
        # Nor of a miss that today's pours of the same line make up for.
        is_quiet = is_quiet and all(place[0] < works.period for place in self._untold())
        if not is_quiet or (is_daily and not can_tell):
            self.report(running=not can_tell and (is_daily or works.lists == "open"))
        known, now = self.known, works.period
        busy = {job_of(p.ingot) for w, _, p in known.plan.ahead.pours() if w.number <= now}
        busy |= {job for at, jobs in works.heats.items() if at[0] == now for job in jobs}
        names = [row.name for row in works.rows]
        # The folder sees only the net change since the last export that was not undone.
        if known.exported and known.exported[-1][1] != works.last_export:
            busy |= {row.job for row in works.rows}
        traded = works.trade(busy)
        self.counts.update(f"({what})" for what in traded)
        export = works.export()
        told = known.told | {place for place in works.heats if place[0] < now}
        exported = (*known.exported[-3:], (works.today, export))
        facts = {"ordered": works.ordered(), "told": told, "exported": exported}
        self._answer(self.desk.update(export), export, facts)
        if traded or names != [row.name for row in works.rows][: len(names)] or not known.exported:
            self.before = []

    def _answer(self, situation, export, facts):
        """By pasting the option that a question prints. Lagging exports are not always answered."""
        given, saved = {}, 1
        asked = self.known.asked
        while wrong := [x for x in questions(situation) if self._misnames(x)]:
            self.counts.update(("update", "(answers on names)"))
            answer = dict(pasted(wrong[0].settings[0])["renamed"])
            assert not given.items() >= answer.items(), f"asked again: {wrong[0]}"
            if "undo" in wrong[0] or given or wrong[1:]:
                for _ in range(saved):
                    self.desk.step("undo")
                saved = 0
            else:  # its other questions go unanswered
                asked |= self._named(situation, self._denials(situation))
            situation, saved = (
                self.desk.update(export, renamed=(given := given | answer)),
                saved + 1,
            )
        denials = self._denials(situation)
        guesses = [x for x in questions(situation) if "its melt" in x or "as cancelled" in x]
        is_behind = bool(self.works.lag)
        guesses += [x for x in questions(situation) if x.startswith("said to be") and not is_behind]
        again = self.known.guessed & self._named(situation, questions(situation))
        facts |= {"guessed": again | self._named(situation, guesses)}
        self._saved(
            "update", situation, asked=asked | self._named(situation, denials), note=export, **facts
        )
        if given:
            self.before = []
        if denials and self.random.random() < 0.9:
            answer = pasted(denials[0].settings[0])
            situation = self.desk.update(self.random.choice((None, export)), **answer)
            self._saved("answer", situation, asked=asked, note=answer)

    def _denials(self, situation):
        """An export that is not behind is right to deny a pour."""
        return [x for x in questions(situation) if x.startswith("still listed") and self.works.lag]

    def _misnames(self, question):
        """Whether the folder took two orders for one, or one for two."""
        if question.settings[0].name != "renamed":
            return False
        [(old, new)] = question.settings[0].value.items()
        jobs = {row.name: row.job for row in self.works.rows}
        job = next((job_of(i) for i in self.known.plan.ingots if i.line == old), None)
        if new:
            return jobs[new.partition(",")[0]] == job
        return "takes over" in question and jobs[question.split()[4]] != job

    def _named(self, situation, questions):
        words = {word.strip(",.:").partition("/")[0] for x in questions for word in x.split()}
        return {job_of(piece) for piece in situation.plan.ingots if piece.line in words}

    def report(self, *, running=True):
        """What the crew has to tell, of past periods and perhaps of the running one."""
        works, known, said = self.works, self.known, {"poured": [], "not_poured": []}
        places = {at for at in self._untold() if running or at[0] < works.period}
        # On the day of a denial, a piece's id stands for the pour that was denied.
        denied = self.log and self.log[-1][-1].facts.returned
        # A heat that has left the plan cannot be named.
        places -= {at for at in places if at[0] == works.period} - boxes_by_place(known.plan).keys()
        scrapped, scrap = [x for x in works.scrapped if x[0] in places], []
        for period in known.plan.periods:
            for melt in (m for m in period.melts if place_of(period, m) in places):
                number, furnace, heat = place = place_of(period, melt)
                name, left = f"{works.unit} {number} {furnace} heat {heat}", Counter()
                left.update(works.heats.get(place, {}))
                made = []
                for piece in melt.ingots:
                    left[job_of(piece)] -= 1
                    made += [piece] * (left[job_of(piece)] >= 0)
                said["not_poured"] += (
                    [i.id for i in melt.ingots if i not in made] if made else [name]
                )
                if made and (number == works.period or self.random.random() < 0.3):
                    said["poured"].append(
                        self.random.choice((name, name if denied else made[0].id))
                    )
                for _, row, lost in (x for x in scrapped if x[0] == place):
                    boxes = (piece for piece in made if job_of(piece) == row.job)
                    if box := min(boxes, key=lambda box: box.line != row.name, default=None):
                        made.remove(box)
                        scrap.append(box.id if lost == box.castings else f"{box.id}={lost}")
        told = known.told | places
        if said := {name: ids for name, ids in {**said, "scrapped": scrap}.items() if ids}:
            kind = "mark poured" if said.keys() == {"poured"} else "mark a loss"
            self._saved(kind, self.desk.mark(**said), told=told, note=said)
        else:
            self.known = replace(known, told=told)

    def _untold(self):
        planned = (at for at in boxes_by_place(self.known.plan) if at[0] < self.works.period)
        return {at for at in (*self.works.heats, *planned) if at[2]} - self.known.told

    def check(self):
        self._hold("check", self.desk.read(), self.known)

    def _piece(self, situation):
        gone = happened(situation)
        pieces = [i.id for i in situation.plan.ahead.ingots if i.id not in gone]
        return [self.random.choice(pieces)] if pieces else []

    def places(self):
        situation = self.desk.read()
        self._hold("places", situation, self.known)
        if ids := self._piece(situation):
            hand = Hand(situation, ids)
            for number in (self.works.period - 1, *periods_on_offer(situation)[:2]):
                for offer in (o for o in hand.offers(number, Budget(0)) if o.poured):
                    self._nothing_in_the_past(hand.plan_after(offer.poured, Budget(0)))

    def move(self):
        self.report()
        works = self.works
        is_over = works.unit == "week" and works.today.weekday() > FRIDAY
        target = Target(works.period + self.random.choice((-1, is_over, is_over, 1, 2)))

        def moved(situation):
            with suppress(NoPlanError):
                return (ids := self._piece(situation)) and by_hand.moved(situation, ids, target)

        self._changed("move", moved, note=target)

    def pin(self):
        def pinned(situation):
            return by_hand.pinned(situation, self._piece(situation), situation.plan.pinned)

        self._changed("pin", pinned)

    def _before_a_search(self):
        """Only in a week can the folder know that heats may have gone, without being told."""
        if self.works.unit == "day":
            self.report()

    def quote(self):
        self._before_a_search()
        row = self.works.take_order(is_entered=False)
        order = {"id": row.name, "weight": row.job, "grade": row.grade, "quantity": row.ordered}

        def promised(situation):
            quote = quoted(situation, order, None, None)
            assert situation.calendar.first_day(quote.period) >= self.works.today
            return quote.details.situation

        self._changed(
            "promise", promised, ordered=self.known.ordered + Counter({row.job: row.ordered})
        )
        self.before = []

    def improve(self):
        self._before_a_search()
        self._saved("improve", self.desk.update())

    def edit_shop(self):
        self.report()
        self.works.change_the_shop()
        self.desk.write_shop()
        self._saved("edit the shop", self.desk.update(), note=self.works.shop)
        self.before = []

    def out_of_turn(self):
        self.report()
        denied = self.log[-1][-1].facts.returned
        later = self.known.plan.since(self.works.period + 1).ingots
        if later := [piece for piece in later if piece.id not in denied]:
            self.works.make(piece := self.random.choice(later))
            situation = self.desk.mark(poured=[piece.id])
            assert any("out of turn" in alert for alert in situation.alerts)
            self._saved("pour out of turn", situation, note=piece.id)
            self.before = []

    def undo(self):
        if self.before:
            latest, self.known = self.known, self.before.pop()
            self.desk.step("undo")
            self._hold("undo", self.desk.read(), self.known)
            if self.random.random() < 0.4:
                self.desk.step("redo")
                self.before.append(self.known)
                self.known = latest
                self._hold("redo", self.desk.read(), latest)

    def old_export(self):
        *earlier, (_, last) = self.known.exported
        if older := [export for _, export in earlier if export != last]:
            situation = self.desk.update(self.random.choice(older))
            assert any("lists just what" in alert for alert in situation.alerts)
            self.counts["old export"] += 1
            self.desk.step("undo")
            self._hold("undo", self.desk.read(), self.known)

    # What must hold

    def _changed(self, kind, make, **facts):
        if situation := self.desk.change(make):
            self._saved(kind, situation, **facts)
        else:
            self.counts[f"refused {kind}"] += 1

    def _saved(self, kind, situation, note="", **facts):
        known = replace(self.known, plan=situation.plan, **facts)
        self._hold(kind, situation, known, note)
        self.before.append(self.known)
        self.known = known

    def _hold(self, kind, situation, known, note=""):
        self.counts[kind] += 1
        self.log.append((self.works.today, kind, note, situation))
        assert situation.result.audit.ok, situation.result.audit.violations
        assert situation.running == self.works.period
        if situation.unseen:
            assert any("assumed" in text for text in about_the_day(situation))
        self._nothing_in_the_past(situation.plan)
        self._nothing_lost_or_made_twice(situation.plan, known)

    def _nothing_in_the_past(self, plan):
        """No heat that has gone gets a piece that it did not pour, or was not to pour before."""
        works, before = self.works, boxes_by_place(self.known.plan)
        for place, jobs in boxes_by_place(plan).items():
            if place[2] and (place[0] < works.period or place in self.known.told):
                allowed = before.get(place, Counter()) | works.heats.get(place, Counter())
                assert jobs <= allowed, f"{dict(jobs - allowed)} was put into {place}"

    def _nothing_lost_or_made_twice(self, plan, known):
        """For each job but those of which the crew knows what the folder has not been told."""
        works, to_pour, planned = self.works, Counter(), boxes_by_place(plan)
        for period, melt, pour in plan.ahead.pours():
            if not (melt.is_poured or place_of(period, melt) in works.heats):
                to_pour[job_of(pour.ingot)] += pour.ingot.castings
        spoilt = {place for place, _, _ in works.scrapped}
        untold = set()
        for place in works.heats.keys() - known.told:
            did, was_to = works.heats[place], boxes_by_place(self.known.plan).get(place, Counter())
            if place in spoilt or sum(did.values()) != sum(was_to.values()):
                untold |= {*did, *was_to, *planned.get(place, ())}
        good, truth = works.good(), works.ordered()
        for job, ordered in known.ordered.items():
            if job in untold or ordered != truth[job]:
                self.counts["(jobs the folder could not know)"] += 1
                continue
            self.counts["(jobs compared)"] += bool(to_pour[job] or good[job] < ordered)
            state = f"job {job}: {ordered} ordered, {good[job]} good, {to_pour[job]} to pour"
            if good[job] + to_pour[job] < ordered:
                assert job in known.guessed, f"lost: {state}"
                self.counts["(jobs short until the next export, after a question)"] += 1
            if to_pour[job] and good[job] + to_pour[job] > ordered + works.slack[job]:
                assert job in known.asked, f"made twice: {state}"
                self.counts["(jobs over, after a question)"] += 1
