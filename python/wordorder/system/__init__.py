"""Building a phrase-based translation system from a bitext."""
