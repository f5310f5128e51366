"""Questions about a plan: what a move would cost, and why someone is left out."""

from solver._whatif.causes import Cause, Reason, explain_unserved
from solver._whatif.moves import Move, Option, badness, with_pins

__all__ = ["Cause", "Move", "Option", "Reason", "badness", "explain_unserved", "with_pins"]
