"""Sets the clock of the tests, and of each Python that they start with this on its path."""

import os
import sys
import time

# time_machine would load pytest, which slows the start of every solver's worker.
is_hidden = sys.modules.setdefault("pytest", None) is None
import time_machine  # noqa: E402

if is_hidden:
    del sys.modules["pytest"]

time_machine.travel(time.time() + float(os.environ["CPMELT_TEST_CLOCK_SHIFT"])).start()
