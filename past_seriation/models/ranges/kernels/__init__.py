"""The compiled moves of the range models, and the arrays that they work on."""
