"""Ranking and scaling: the most likely order of events, and the distances between them."""
