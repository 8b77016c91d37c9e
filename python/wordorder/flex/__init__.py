"""Tree-to-tree translation with flexible non-terminals."""
