"""How the kernels are compiled, cached and loaded."""

from solver._compiling.loading import cores, load_kernels

__all__ = ["cores", "load_kernels"]
