"""N-gram language models and their estimation."""
