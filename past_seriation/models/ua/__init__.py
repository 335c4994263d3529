"""Unitary Associations: a sequence of assemblages from coexistence and superposition."""
