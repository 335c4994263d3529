"""Constrained optimisation: the order of events that needs the least range extension."""
