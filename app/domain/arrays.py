"""The array types that domain functions take and return."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.floating]
Bools: TypeAlias = NDArray[np.bool_]
Ints: TypeAlias = NDArray[np.integer]
Values: TypeAlias = Array | float
"""One number or many: functions broadcast over either."""
