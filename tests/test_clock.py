"""The tests' clock shows the same day whenever they run."""

import subprocess
import sys
from datetime import date

from tests.conftest import NOW


def test_it_holds_here_and_in_a_process_that_a_test_starts():
    command = [sys.executable, "-c", "from datetime import date; print(date.today())"]
    theirs = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert date.today() == date.fromisoformat(theirs.strip()) == NOW.date()
