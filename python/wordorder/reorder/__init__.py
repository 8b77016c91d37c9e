"""The reordering models: btg, dep and edges."""
