"""A name that matches nothing gets a notice, with the near spelling."""

from pathlib import Path

import pytest

LIMIT = '[[limits]]\nname = "L"\ncolumn = "customer"\nmax_ingots = 9\nvalues = '


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (
            LIMIT + '["Suoth", "east"]',
            "names 'Suoth', which no line has under customer; did you mean 'South'?",
        ),
        ('[[grades]]\nname = "BB"\nwaste_cost = 2', "'BB', which no line has; did you mean 'B'?"),
        (LIMIT + '["south "]\n[[grades]]\nname = "b"\nwaste_cost = 2', None),
    ],
)
def test_a_name_in_the_shop_file(run, text, notice):
    Path("shop.toml").write_text(run("example shop").out + text)
    for command in ("plan book.csv --out p.json", "check book.csv p.json"):
        notices = run(f"{command} --shop shop.toml").err.splitlines()
        assert [each.endswith(notice) for each in notices] == [True] * bool(notice)


def test_the_grade_of_a_quote(run):
    Path("odd.csv").write_text("id,weight,diameter,grade,due\nodd,65,72,42CrMo4,1\n")
    run("plan odd.csv --out p.json")
    quote = "quote odd.csv p.json --weight 65 --diameter 72 --grade"
    assert "no line has the grade '42CrMo'; did you mean '42CrMo4'?" in run(f"{quote} 42CrMo").err
    assert "No open line has the grade H13" in run(f"{quote} H13").out
    done = run(f"{quote} 42crmo4")
    assert (done.err, "changes the cost by -60" in done.out) == ("", True)
