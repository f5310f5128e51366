"""What part of the ground a picture shows."""

from dataclasses import dataclass, replace

import numpy as np

from fmt_desktop._roads.projection import Points

_CLOSEST, _FARTHEST = 0.12, 400.0  # metres to a pixel
_CLOSEST_FIT = 1.5
_PADDING_PX = 52  # clear of the caption and the legend


@dataclass(frozen=True)
class Camera:
    width: int
    height: int
    east: float = 0
    north: float = 0
    metres_per_px: float = 8

    def to_screen(self, points: Points) -> Points:
        return (points - (self.east, self.north)) * (1, -1) / self.metres_per_px + (self.width / 2, self.height / 2)

    def to_ground(self, x: float, y: float) -> Points:
        scale = self.metres_per_px
        return np.array([self.east + (x - self.width / 2) * scale, self.north - (y - self.height / 2) * scale])

    def sees(self, pixels: Points, margin: float = 0) -> np.ndarray:
        x, y = pixels.T
        return (x > -margin) & (y > -margin) & (x < self.width + margin) & (y < self.height + margin)

    def panned(self, dx: float, dy: float) -> "Camera":
        return replace(self, east=self.east - dx * self.metres_per_px, north=self.north + dy * self.metres_per_px)

    def zoomed(self, factor: float, x: float, y: float) -> "Camera":
        """The ground under pixel x, y stays there."""
        closer = replace(self, metres_per_px=min(max(self.metres_per_px / factor, _CLOSEST), _FARTHEST))
        moved_x, moved_y = closer.to_screen(self.to_ground(x, y)).tolist()
        return closer.panned(x - moved_x, y - moved_y)

    def fitted(self, points: Points, padding: float = _PADDING_PX) -> "Camera":
        if not len(points):
            return replace(self, east=0, north=0, metres_per_px=8)
        low, high = points.min(axis=0), points.max(axis=0)
        room = np.maximum((self.width - 2 * padding, self.height - 2 * padding), 40)
        scale = min(max(float(((high - low) / room).max()), _CLOSEST_FIT), _FARTHEST)
        east, north = ((low + high) / 2).tolist()
        return replace(self, east=east, north=north, metres_per_px=scale)

    def resized(self, width: int, height: int) -> "Camera":
        return replace(self, width=width, height=height)
