"""The command line. Nothing in this package is for importing."""
