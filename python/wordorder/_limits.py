"""Ranges and defaults that many functions and commands share."""

MAX_SEED = 2**63
MAX_THREADS = 1024
MAX_PASSES = 10_000
# C holds a count in 32 bits.
MAX_COUNT = 2**31
DEFAULT_SEED = 1
DEFAULT_THREADS = 1
