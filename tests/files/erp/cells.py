"""How a system writes numbers, marks, statuses and headers of its own."""

from datetime import timedelta
from decimal import Decimal

from tests.files.erp.lines import START, day

STATUS_CODES = (("10,20,35", "80", "95", "15"), ("1,2", "7", "9", "4"), ("N,P", "Z", "K", "W"))


def figure(style, amount):
    """No amount has three decimals, and none has its thousands grouped, so none is ambiguous."""
    return f"{Decimal(amount).quantize(Decimal('0.01')).normalize():f}".replace(".", style.decimal)


def past(rng, style):
    return day(rng, style, START - timedelta(100), 98).strftime(style.date)


def marker(rng, style, can_explain=False):
    """Gives a function from whether a line is marked to its cell."""
    own = style.words["yes"][0], style.words["no"][0]
    forms = [own, own, own, ("X", ""), ("1", "0"), ("TRUE", "FALSE"), ("Y", "N"), ("*", "")]
    yes, no = rng.choice(forms)
    marks = [yes]
    if can_explain and rng.random() < 0.4:
        dates = [past(rng, style) for _ in range(5)]
        marks, no = rng.choice((dates, ["01", "03", "Z2"], ["C1", "C1,Q2", "Q2,T5,C1"])), ""
    return lambda is_marked: rng.choice(marks) if is_marked else no


def status_words(rng, style):
    meanings = ("open", "closed", "cancelled", "held")
    if rng.random() < 0.7:
        return {meaning: style.words[meaning] for meaning in meanings}
    codes = rng.choice(STATUS_CODES)
    return {meaning: each.split(",") for meaning, each in zip(meanings, codes, strict=True)}


def unknowable(rng):
    """A header that no list can know."""
    letters = "".join(rng.choices("BCDFGHKLMNPRSTVWXZ", k=rng.randint(3, 5)))
    word = "".join(rng.choice("bdgklmrstvz") + rng.choice("aeiou") for _ in range(3))
    n = rng.randint(1, 40)
    fields = (f"ZZFLD{n:02}", f"UDF_{n}", f"ATTRIBUTE{n}", f"x_studio_{word}", f"U_{letters}")
    return rng.choice((*fields, letters, f"{letters.title()}.", word.title(), word.title()))
