"""Questions about a plan: what a move would cost, and why someone is left out."""

from solver._whatif.causes import explain_unserved, explain_vehicles
from solver._whatif.moves import Move, with_pins
from solver._whatif.options import Option, badness
from solver._whatif.pauses import Pauses, retimed
from solver._whatif.reason import Cause, Reason

__all__ = [
    "Cause",
    "Move",
    "Option",
    "Pauses",
    "Reason",
    "badness",
    "explain_unserved",
    "explain_vehicles",
    "retimed",
    "with_pins",
]
