"""Whether the draws can be trusted to stand for the posterior."""
