"""Has a child process read the map extract, and tells how far it is."""

import contextlib
import shutil
import tempfile
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
from pydantic import TypeAdapter
from PySide6.QtCore import QObject, QTimer, Signal

from fmt_desktop._errors import UserError, file_errors
from fmt_desktop._files import unpack
from fmt_desktop._roads.bounds import Bounds
from fmt_desktop._roads.projection import Points
from fmt_desktop._roads.roadmap import Place, RoadMap
from fmt_desktop._scenario.values import Point
from fmt_desktop._tables.vocabulary.fields import folded
from fmt_desktop._ui.jobs.workers import Job, Worker

Result = TypeVar("Result")


class Region(NamedTuple):
    path: Path
    folder: Path
    """For working files."""
    credit: str
    places: list[tuple[str, Place]]
    """Each after its folded name; stations first, then by name."""
    dots: Points
    corners: Points
    """Around nearly all dots: an extract has strays along ferry routes and borders."""

    @property
    def centre(self) -> Point:
        lon, lat = self.corners.mean(axis=0).tolist()
        return Point(lat=lat, lon=lon)


class ExtractReader(QObject):
    progressed = Signal(int)
    """In percent."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker = Worker(self, "extract")
        self._progress = Path()
        self._cleanups: list[Callable[[], object]] = []
        self._timer = QTimer(self, interval=120)
        self._timer.timeout.connect(self._look)

    def read_region(self, path: Path, done: Callable[[Region], object], failed: Callable[[str], object]) -> None:
        with file_errors(Path(tempfile.gettempdir()), "written"):
            folder = Path(tempfile.mkdtemp(prefix="fmt-desktop-"))
        self._cleanups.append(weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True))
        self._start(path, folder, (), lambda data: _region(path, folder, data), done, failed)

    def read_map(
        self, region: Region, clip: Bounds, done: Callable[[RoadMap], object], failed: Callable[[str], object]
    ) -> None:
        self._start(region.path, region.folder, clip, RoadMap.from_data, done, failed)

    def _start(
        self,
        path: Path,
        folder: Path,
        edges: tuple[float, ...],
        parse: Callable[[bytes], Result],
        done: Callable[[Result], object],
        failed: Callable[[str], object],
    ) -> None:
        self._progress = progress = folder / "progress"

        def work(job: Job) -> Result:
            progress.unlink(missing_ok=True)
            child = job.run_module("fmt_desktop._roads.osm.child", str(path), str(folder), *map(str, edges))
            if child.returncode == 2:
                raise UserError(child.stdout.decode(errors="replace"))
            if child.returncode:
                raise UserError(f"{path}: could not be read. It may be damaged, or the area too large for the memory.")
            return parse(child.stdout)

        self.worker.replace(work, done, failed)
        self._timer.start()

    def _look(self) -> None:
        if not self.worker.is_busy:
            self._timer.stop()
            return
        with contextlib.suppress(OSError, ValueError):  # not written yet, or just now
            self.progressed.emit(int(self._progress.read_text()))

    def clean_up(self) -> None:
        for cleanup in self._cleanups:
            cleanup()


def _region(path: Path, folder: Path, data: bytes) -> Region:
    members = unpack(data)
    places = [(folded(place.name), place) for place in TypeAdapter(list[Place]).validate_json(members["places"])]
    places.sort(key=lambda entry: (entry[1].kind != "station", entry[0]))
    dots = np.frombuffer(members["dots"]).reshape(-1, 2)
    return Region(path, folder, members["credit"].decode(), places, dots, np.percentile(dots, (0.5, 99.5), axis=0))
