"""Many bars as one path: a patch for each would make a year's chart twenty times as slow."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def add_bars(axes: "Axes", left: ArrayLike, width: float, bottom: ArrayLike, top: ArrayLike, **style: Any) -> None:
    """The caller sets the limits of the axes. Without any bar, there is no entry in the legend either."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    columns = np.array(np.broadcast_arrays(left, bottom, top), dtype=np.float64)
    x, low, high = columns[:, columns[2] > columns[1]]
    if len(x):
        corners = np.stack([x, low, x + width, low, x + width, high, x, high], axis=1).reshape(-1, 4, 2)
        axes.add_artist(PathPatch(Path.make_compound_path_from_polys(corners), linewidth=0, **style))
