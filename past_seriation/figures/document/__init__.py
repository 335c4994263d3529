"""One report on a run, to hand to a colleague: its content, and that as HTML and as PDF."""
