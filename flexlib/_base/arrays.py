"""The type of the arrays that the layers pass to each other."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Levels = NDArray[Any]  # counts of lattice steps: whole, unless an order limit falls between two
