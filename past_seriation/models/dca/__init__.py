"""Detrended correspondence analysis."""
