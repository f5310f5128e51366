"""A part of the map that is painted in a worker, and only copied on the GUI thread."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QPointF, QRectF, Signal
from PySide6.QtGui import QImage, QPainter

from fmt_desktop._drawing import ink
from fmt_desktop._drawing.camera import Camera
from fmt_desktop._ui.jobs.workers import Job, Worker

Paint = Callable[[QPainter, Camera, Callable[[], None]], object]


class Layer(QObject):
    painted = Signal()

    def __init__(self, parent: QObject, name: str, margin: int) -> None:
        """`margin` pixels around the view are painted too, for panning into."""
        super().__init__(parent)
        self.worker = Worker(self, name)
        self._margin = margin
        self._paint: Paint | None = None
        self._view: tuple[Camera, float] | None = None
        self._begun: tuple[Paint, Camera, float] | None = None
        self._shown: tuple[QImage, Camera] | None = None
        self.result: Any = None
        """What painting the image that is shown has returned."""

    def show(self, paint: Paint) -> None:
        self._paint = paint
        self._catch_up()

    def look(self, camera: Camera, density: float) -> None:
        self._view = camera, density
        self._catch_up()

    def clear(self) -> None:
        self.worker.cancel()
        self._paint = self._begun = self._shown = self.result = None

    def draw(self, painter: QPainter, camera: Camera) -> None:
        if self._shown is not None:
            image, own = self._shown
            x, y = camera.to_screen(own.to_ground(0, 0)).tolist()
            scale = own.metres_per_px / camera.metres_per_px
            if scale == 1:
                density = image.devicePixelRatio()
                painter.drawImage(QPointF(round(x * density) / density, round(y * density) / density), image)
            elif scale < 64:
                painter.drawImage(QRectF(x, y, own.width * scale, own.height * scale), image)

    def covers(self, camera: Camera) -> bool:
        return self._shown is not None and _room_around(camera, self._shown[1]) >= 0

    def _catch_up(self) -> None:
        """A painting under way is not cancelled, or a long drag would never see one."""
        if self._paint is None or self._view is None or (self._begun is not None and self.worker.is_busy):
            return
        paint, (camera, density) = self._paint, self._view
        if self._begun is not None and self._begun[::2] == (paint, density):
            own = self._begun[1]
            if own.metres_per_px == camera.metres_per_px and _room_around(camera, own) >= self._margin / 2 - 1:
                return
        wide = camera.resized(camera.width + 2 * self._margin, camera.height + 2 * self._margin)
        self._begun = paint, wide, density

        def work(job: Job) -> tuple[QImage, object]:
            results = []
            image = ink.image_of(
                wide.width, wide.height, density, lambda p: results.append(paint(p, wide, job.checkpoint))
            )
            return image, results[0]

        self.worker.submit(work, lambda painted: self._arrived(*painted, wide))

    def _arrived(self, image: QImage, result: object, camera: Camera) -> None:
        self._shown, self.result = (image, camera), result
        self.painted.emit()
        self._catch_up()


def _room_around(view: Camera, wider: Camera) -> float:
    """The least number of pixels by which `wider` goes beyond the view."""
    left, top = view.to_screen(wider.to_ground(0, 0)).tolist()
    right, bottom = view.to_screen(wider.to_ground(wider.width, wider.height)).tolist()
    return min(-left, -top, right - view.width, bottom - view.height)
