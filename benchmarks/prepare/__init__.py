"""Makes the corpora and treebanks from checkouts of their public repositories."""
