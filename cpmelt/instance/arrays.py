"""Names for the array types."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

BARRED = 1e15
"""The cost of what may not be. It is finite, so that none of it times zero is zero."""
