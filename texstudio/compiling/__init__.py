"""Kernels: the functions that numba compiles, their vector code, and their cache on disk."""
