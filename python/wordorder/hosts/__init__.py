"""Serving other programs: C compilers, Moses' source tree and decoders' n-best lists."""
