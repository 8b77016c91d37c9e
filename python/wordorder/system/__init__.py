"""Building a phrase-based translation system from a bitext."""

from wordorder.system.build import build_system

__all__ = ["build_system"]
