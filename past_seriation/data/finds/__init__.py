"""From a sheet to the sites and taxa that are ordered, and the order that is known."""
