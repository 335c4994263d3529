"""Halekoh & Vach (2004): types that rise and fade, in graves that differ in richness."""
