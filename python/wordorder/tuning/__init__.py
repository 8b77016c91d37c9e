"""Tuning a decoder's weights for BLEU."""

from wordorder.tuning.candidates import Candidates, Weights
from wordorder.tuning.rounds import Tuning, tune_weights

__all__ = ["Candidates", "Tuning", "Weights", "tune_weights"]
