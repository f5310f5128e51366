"""The clock: bookings in, promises and plans out. Importing it compiles the shift's kernels, or loads them."""

from solver._dispatch.dispatcher import Dispatcher

__all__ = ["Dispatcher"]
