"""Ranges that many functions and commands share."""

MAX_SEED = 2**63
MAX_THREADS = 1024
