"""Phrase-based translation: Moses configurations, the decoder, and training a system."""
