"""Ranges and defaults that many functions and commands share."""

MAX_SEED = 2**63
MAX_THREADS = 1024
DEFAULT_SEED = 1
DEFAULT_THREADS = 1
