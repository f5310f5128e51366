"""The compiled part of the shift's search. Importing a module compiles its kernels, or loads them."""
