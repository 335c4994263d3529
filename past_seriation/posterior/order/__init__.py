"""Where each item stands, which way time runs, and how two orders compare."""
