"""The light and the dark colours. Red is kept for what is wrong, and never carries that meaning alone."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

from fmt_desktop._roads.roadmap import Kind


@dataclass(frozen=True, eq=False)
class Colours:
    window: str
    paper: str
    stripe: str
    rule: str
    text: str
    quiet: str
    accent: str
    chosen: str
    good: str
    warning: str
    warning_ground: str
    bad: str
    bad_ground: str
    land: str
    road_edge: str
    ground: dict[Kind, str]
    routes: tuple[str, ...]

    def route(self, number: int) -> QColor:
        return QColor(self.routes[number % len(self.routes)])


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def ink_on(colour: QColor) -> QColor:
    brightness = 0.299 * colour.redF() + 0.587 * colour.greenF() + 0.114 * colour.blueF()
    return QColor("#14181f" if brightness > 0.56 else "white")


# The route colours come from the colour-blind-safe schemes of Okabe and Ito, and of Paul Tol, without their reds.
LIGHT = Colours(
    window="#f3f5f8",
    paper="#ffffff",
    stripe="#f7f9fb",
    rule="#d5dae1",
    text="#1c2430",
    quiet="#5d6877",
    accent="#0b66c3",
    chosen="#d6e7fa",
    good="#0a7350",
    warning="#7a4f00",
    warning_ground="#fff2cf",
    bad="#c4201c",
    bad_ground="#fde5e3",
    land="#f4f3ee",
    road_edge="#c9c7c0",
    ground={
        Kind.BUILT_UP: "#ebe9e4",
        Kind.GREEN: "#e2edd7",
        Kind.WOOD: "#d3e4cb",
        Kind.WATER: "#bcd9ea",
        Kind.RIVER: "#b0d2e6",
        Kind.STREAM: "#b0d2e6",
        Kind.BUILDING: "#d8d3ca",
        Kind.PATH: "#d9d5cb",
        Kind.CLOSED_ROAD: "#d6d2c8",
        Kind.RAIL: "#80868f",
        Kind.SERVICE: "#ffffff",
        Kind.STREET: "#ffffff",
        Kind.TERTIARY: "#ffffff",
        Kind.SECONDARY: "#fdf6d8",
        Kind.PRIMARY: "#fbeab9",
        Kind.MOTORWAY: "#f6d6a4",
    },
    routes=("#0072b2", "#e69f00", "#009e73", "#aa4499", "#332288", "#56b4e9", "#999933", "#882255", "#44aa99"),
)

DARK = Colours(
    window="#1b1f26",
    paper="#242932",
    stripe="#282e38",
    rule="#3a424f",
    text="#e6eaf0",
    quiet="#a0aaba",
    accent="#5aa9f5",
    chosen="#2b4a6d",
    good="#5fd0a0",
    warning="#f4cf7a",
    warning_ground="#463a1c",
    bad="#ff7a70",
    bad_ground="#4f2827",
    land="#1d2229",
    road_edge="#171b21",
    ground={
        Kind.BUILT_UP: "#22272f",
        Kind.GREEN: "#202b27",
        Kind.WOOD: "#1e2e27",
        Kind.WATER: "#1c3549",
        Kind.RIVER: "#24445d",
        Kind.STREAM: "#24445d",
        Kind.BUILDING: "#303743",
        Kind.PATH: "#2b313a",
        Kind.CLOSED_ROAD: "#2e353f",
        Kind.RAIL: "#717b8a",
        Kind.SERVICE: "#39414d",
        Kind.STREET: "#424b58",
        Kind.TERTIARY: "#4a5463",
        Kind.SECONDARY: "#565b63",
        Kind.PRIMARY: "#646359",
        Kind.MOTORWAY: "#746850",
    },
    routes=("#3d9be0", "#e69f00", "#1fbf8f", "#d77fc4", "#9a8cf0", "#88ccee", "#bbcc33", "#eedd88", "#99ddcc"),
)
