"""Tuning a decoder's weights for BLEU."""

from wordorder.tuning.rounds import Candidates, Tuning, Weights, tune_weights

__all__ = ["Candidates", "Tuning", "Weights", "tune_weights"]
