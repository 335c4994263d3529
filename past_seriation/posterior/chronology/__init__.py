"""From an order to a chronology: phases, new and mixed sites, and diversity."""
