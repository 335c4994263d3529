"""Halekoh & Vach (2004): types that rise and fade, in graves that differ in richness."""

from past_seriation.models.unimodal.budget import plan
from past_seriation.models.unimodal.sampler import LadderChain as chain

__all__ = ["chain", "plan"]
