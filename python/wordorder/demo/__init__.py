"""The demonstration, and the sample corpus that it runs on."""

TRAINING_SENTENCES = 10_000
