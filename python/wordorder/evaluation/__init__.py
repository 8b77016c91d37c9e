"""Scores of orders, edge models and translations."""
