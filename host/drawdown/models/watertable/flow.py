"""The flow between neighbouring cells."""

import numpy as np

from drawdown.models.watertable.mesh import Mesh
from drawdown.pumpingtest import Floats


class Flow:
    """Sums the flows across cell faces, so that what one cell loses the next one gains."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._faces = np.zeros(mesh.size)
        self._downslope = np.zeros(mesh.size)

    def add_gain(
        self, total: Floats, squared: Floats, thickness: Floats, scale: float = 1.0
    ) -> Floats:
        """Add scale·∇·(∇h²/2 + h·∇base) to `total`. With K for `scale`, that is net inflow in m/s.

        `squared` is h². The work is done on the flattened fields, which is faster.
        """
        mesh = self._mesh
        gain, h2, h = total.reshape(-1), squared.reshape(-1), thickness.reshape(-1)
        faces = self._faces.reshape(mesh.shape)
        for axis, stride, by_line, gain_by_line in (
            (mesh.x, 1, faces, total),
            (mesh.y, mesh.shape[1], faces.T, total.T),
        ):
            backflow = np.subtract(h2[stride:], h2[:-stride], out=self._faces[:-stride])
            if axis.slope:
                downslope = np.add(h[stride:], h[:-stride], out=self._downslope[:-stride])
                downslope *= axis.slope * axis.spacing
                backflow += downslope
            backflow *= scale / (2 * axis.spacing**2)
            by_line[:, -1] = 0.0  # the end of one line is no neighbour of the start of the next
            gain[:-stride] += backflow
            gain[stride:] -= backflow
            # The cells on the edges are half as wide, so the same flow counts twice.
            gain_by_line[:, 0] += by_line[:, 0]
            gain_by_line[:, -1] -= by_line[:, -2]
        return total
