"""The dependency preorderer."""
