"""Tables kept as text: delimited, and in the fixed formats of other programs."""
