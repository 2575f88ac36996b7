"""Many bars as one path: a patch for each would make a year's chart twenty times as slow."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def add_bars(axes: "Axes", across: tuple[ArrayLike, ArrayLike], up: tuple[ArrayLike, ArrayLike], **style: Any) -> None:
    """The caller sets the limits of the axes. Without any bar, there is no entry in the legend either."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    edges = np.array(np.broadcast_arrays(*across, *up), dtype=np.float64)
    left, right, low, high = edges[:, (edges[1] > edges[0]) & (edges[3] > edges[2])]
    if len(left):
        corners = np.stack([left, low, right, low, right, high, left, high], axis=1).reshape(-1, 4, 2)
        axes.add_artist(PathPatch(Path.make_compound_path_from_polys(corners), linewidth=0, **style))
