"""Measured sections: their events, and the forms in which a sheet holds them."""
