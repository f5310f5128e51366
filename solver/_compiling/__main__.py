"""Compiles the kernels for one trip, or with the argument `shift` those for a shift."""

import sys

from solver._compiling.loading import load_kernels

load_kernels(shift=sys.argv[1:] == ["shift"])
