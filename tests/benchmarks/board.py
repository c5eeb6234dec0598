"""The board as a planner feels it, timed in Chromium up to the frame that shows the result."""

import subprocess
import sys
import time
import timeit
from contextlib import contextmanager
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

import pytest

import cpmelt
from cpmelt.examples.files import next_monday
from cpmelt.research.generate import generate
from heuristics import check
from tests.browser import chromium, drop_on, lift

# From the next such event to the frame after the selector first matches something new.
STOPWATCH = """([type, selector]) => { window.took = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`${selector} never came`)), 30000);
    const old = document.querySelector(selector);
    addEventListener(type, ({timeStamp}) => {
        const look = () => (document.querySelector(selector) ?? old) === old
            ? requestAnimationFrame(look)
            : setTimeout(() => resolve((performance.now() - timeStamp) / 1000));
        requestAnimationFrame(look);
    }, {once: true, capture: true});
}) }"""


@contextmanager
def opened(browser, size):
    with TemporaryDirectory() as scratch:
        cpmelt.init(folder := Path(scratch) / "shop", start=next_monday())
        cpmelt.update(folder, generate(size, seed=7_001), time_limit=3)
        command = [sys.executable, "-m", "cpmelt", "board", str(folder), "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                page = browser.new_page(viewport={"width": 1920, "height": 1080})
                address, started = server.stdout.readline().split()[-1], time.perf_counter()
                page.goto(address)
                page.locator(".chip").first.wait_for()
                yield page, folder, time.perf_counter() - started
                page.close()
            finally:
                server.terminate()


def timed(page, event, selector, action):
    page.evaluate(STOPWATCH, [event, selector])
    action()
    return page.evaluate("window.took")


def hand_moves(page, times):
    """Random pieces, each to a random place that takes it."""
    random, picks, drops = Random(0), [], []
    for _ in range(times):
        chip = page.locator(".chip").nth(random.randrange(page.locator(".chip").count()))
        chip.hover()  # waits until the piece is still, and nothing covers it
        picks.append(timed(page, "pointerdown", ".offer", lambda chip=chip: lift(page, chip)))
        page.get_by_label("Or type a date").wait_for()
        places = page.locator(".offer.costs, .offer.saves")
        place = places.nth(random.randrange(places.count()))
        # At the window's edge the board would scroll on, and the drop would miss.
        place.evaluate("place => place.scrollIntoView({block: 'center'})")
        drops.append(timed(page, "pointerup", "#status p", lambda at=place: drop_on(page, at)))
    return picks, drops


def answers_in_a_solve(page):
    """Seconds from a click on a late piece to its reasons."""
    page.get_by_role("button", name="Improve").click()
    stop, late, found = page.get_by_role("button", name="Stop"), page.locator(".chip.late"), []
    stop.wait_for()
    while stop.count() and len(found) < 10:
        found.append(timed(page, "click", ".about .said", late.nth(len(found)).click))
        time.sleep(0.4)
    return found


def run(card):
    try:
        with chromium() as browser:
            usual(card, browser, 20 if card.full else 5)
            large(card, browser, 5 if card.full else 2)
    except pytest.skip.Exception as reason:
        card.note(f"Skipped the board: {reason}.")


def spread(seconds):
    return f"median {median(seconds):.2f} s, worst {max(seconds):.2f} s"


def usual(card, browser, times):
    with opened(browser, 300) as (page, folder, _):
        result = cpmelt.check(folder).result
        whole = min(timeit.repeat(lambda: cpmelt.check(folder), number=1, repeat=3))
        bare = min(timeit.repeat(lambda: check(result.problem, result.plan), number=1, repeat=9))
        card.note(f"One check takes {whole:.3f} s with its files, and {bare:.4f} s without.")
        picks, drops = hand_moves(page, times)
        for name, seconds, most in ("places", picks, 0.3), ("a drop", drops, 0.5):
            checks = (
                f"{median(seconds) / whole:.1f} checks, or {median(seconds) / bare:.0f} bare ones"
            )
            found = f"{spread(seconds)}; {checks}"
            card.target(f"300 ingots: {name} within {most} s", found, max(seconds) <= most)
        waits = answers_in_a_solve(page)
        card.target("an answer within 1 s during a solve", spread(waits), max(waits) <= 1)


def large(card, browser, times):
    with opened(browser, 3_000) as (page, _, loading):
        picks, drops = hand_moves(page, times)
        found = f"opens in {loading:.1f} s; places: {spread(picks)}; a drop: {spread(drops)}"
        card.target("3,000 pieces: places and a drop in 2 s", found, max(picks + drops) <= 2)
