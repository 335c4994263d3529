"""From the order that the finds gave by themselves to the one that the dates lead."""
