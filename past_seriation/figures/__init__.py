"""The figures. Each is defined once, laid out as shapes, and painted on screen or on a page."""
