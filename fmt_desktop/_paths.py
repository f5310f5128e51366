"""Where the program keeps and finds its files."""

import os
from pathlib import Path

from platformdirs import user_data_path

DEMO = "nendeln.fmt"
RUSH_HOUR = "nendeln-rush-hour.fmt"
WHOLE_DAY = "nendeln-whole-day.fmt"


def data_folder() -> Path:
    return Path(os.environ.get("FMT_DESKTOP_HOME") or user_data_path("fmt-desktop", appauthor=False))


def default_log() -> Path:
    return data_folder() / "log.sqlite"


def resource(name: str) -> Path:
    return _shipped("resources") / name


def manual_folder() -> Path:
    return _shipped("docs")


def _shipped(folder: str) -> Path:
    """A wheel has it inside this package; a checkout has it beside."""
    package = Path(__file__).parent
    return (package if (package / folder).is_dir() else package.parent) / folder
