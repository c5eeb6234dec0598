"""The docs' examples run, in order, each page in a folder of its own."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import cpmelt
from cpmelt.cli.parser import build_parser
from tests.shops import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNERS = {
    "bash": ["bash", "-euo", "pipefail", "-c"],
    "python": [sys.executable, "-W", "error::UserWarning", "-c"],
}


def timeless(report):
    """Nor do column widths count, which differ between versions of rich."""
    return re.sub(r"[ ─]+", " ", re.sub(r"[\d.]+ s\.", "", report))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    ("page", "language"),
    [
        pytest.param(p, lang, id=f"{p.name}-{lang}")
        for p in PAGES
        for lang in RUNNERS
        if blocks(p, lang)
    ],
)
def test_the_examples_run_and_print_what_the_page_shows(page, language, tmp_path):
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = [*RUNNERS[language], "\n".join(blocks(page, language))]
    settings = {**os.environ, "PATH": path, "COLUMNS": "80"}
    done = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    for shown in blocks(page, "output") if language == "bash" else ():
        assert timeless(shown) in timeless(done.stdout)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_command_flag_and_public_name_is_documented():
    text = "".join(page.read_text() for page in PAGES)
    commands = build_parser()._subparsers._group_actions[0].choices
    flags = {
        flag
        for each in commands.values()
        for flag in re.findall(r"--[a-z][\w-]+", each.format_help())
    }
    names = {*flags, *commands, *cpmelt.__all__}
    assert sorted(name for name in names if not re.search(rf"`[^`\n]*{name}\b", text)) == []
