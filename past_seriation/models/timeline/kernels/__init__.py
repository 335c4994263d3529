"""The compiled moves of the timeline model, and the arrays that they work on."""
