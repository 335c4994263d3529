"""One model for presences, counts and dates, with the sites on a continuous time axis."""
