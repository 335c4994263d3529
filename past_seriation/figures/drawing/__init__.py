"""From a figure to shapes on a page, and from shapes to a painter or to SVG."""
