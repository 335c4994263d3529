"""Building one sheet from several, and remembering how."""
