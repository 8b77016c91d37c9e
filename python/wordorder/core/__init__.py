"""What every kind of model shares: its file, word classes, order metrics and corpus runs."""
