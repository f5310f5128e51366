"""Finds the stop that a request names."""

from collections import defaultdict

import numpy as np

from fmt_desktop._scenario.model import Scenario, Stop
from fmt_desktop._tables.fields import folded
from fmt_desktop._tables.values import quoted, tidy

KERBS_APART_M = 150


def _loosely(stop_id: str) -> str:
    """A spreadsheet makes 7 of 007, and a database 7.0."""
    return stop_id.casefold().removesuffix(".0").lstrip("0")


class StopIndex:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._ids = {stop.id for stop in scenario.stops}
        self._by_id: dict[str, list[Stop]] = defaultdict(list)
        self._by_name: dict[str, list[Stop]] = defaultdict(list)
        for stop in scenario.stops:
            self._by_id[_loosely(tidy(stop.id))].append(stop)
            if name := folded(stop.name):
                self._by_name[name].append(stop)
                self._by_name[folded(stop.id + stop.name)].append(stop)  # as the window's table shows it

    @property
    def words(self) -> set[str]:
        return self._ids | {stop.name for stop in self._scenario.stops}

    def find(self, text: str) -> str:
        """By id, else by name. Raises ValueError with the cause."""
        if text in self._ids:
            return text
        named = self._by_name.get(folded(text), [])
        found = self._by_id.get(_loosely(text)) or [stop for stop in named if stop.name == text] or named
        if not found:
            raise ValueError(f"no stop has the id or name {quoted(text)}")
        if len(found) > 1:
            points = self._scenario.in_metres(found)
            if np.hypot(*(points - points[0]).T).max() > KERBS_APART_M:
                raise ValueError(f"{quoted(text)} may be any of the stops {', '.join(stop.id for stop in found[:8])}")
        return found[0].id
