"""Reads an extract for the window, in a process of its own that Cancel can kill.

Arguments: the extract, a folder to work in, and for a map, its west, south, east and north. Without those, it gives
the overview. The share that is done stands in the folder's file `progress`.
"""

import json
import sys
from pathlib import Path

from fmt_desktop._errors import UserError
from fmt_desktop._files import pack
from fmt_desktop._roads.osm.map_import import CREDIT, import_map
from fmt_desktop._roads.osm.overview import read_overview


def _answer(path: Path, folder: Path, edges: list[float]) -> bytes:
    shown = -1

    def progress(share: float) -> None:
        nonlocal shown
        if (percent := round(100 * share)) != shown:
            shown = percent
            (folder / "progress").write_text(str(percent))

    if edges:
        west, south, east, north = edges
        return import_map(path, (west, south, east, north), folder=folder, progress=progress).data
    places, dots = read_overview(path, folder, progress)
    listed = json.dumps([place.model_dump() for place in places])
    return pack({"credit": CREDIT.encode(), "places": listed.encode(), "dots": dots.tobytes()})


if __name__ == "__main__":
    try:
        sys.stdout.buffer.write(_answer(Path(sys.argv[1]), Path(sys.argv[2]), [float(edge) for edge in sys.argv[3:]]))
    except UserError as refusal:
        sys.stdout.buffer.write(str(refusal).encode(errors="replace"))
        sys.exit(2)
