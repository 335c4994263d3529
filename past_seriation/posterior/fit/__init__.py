"""How well an order suits the table, its taxa and the order that was known."""
