"""Competing orders: finding them among the draws, and saying how they differ."""
