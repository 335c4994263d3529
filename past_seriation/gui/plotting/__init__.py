"""Figures on screen: their panel, zoom, read-out and dialogs."""
