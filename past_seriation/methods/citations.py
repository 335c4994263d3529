"""Papers that the methods paragraph may cite for any method."""

from typing import NamedTuple


class Citation(NamedTuple):
    #: The words by which a paragraph cites it, such as `Halekoh & Vach`.
    authors: str
    reference: str


HALEKOH = Citation(
    "Halekoh & Vach",
    "Halekoh, U. & Vach, W. (2004). A Bayesian approach to seriation problems in archaeology. "
    "Computational Statistics & Data Analysis 45(3): 651–673.",
)
PUOLAMAKI = Citation(
    "Puolamäki et al.",
    "Puolamäki, K., Fortelius, M. & Mannila, H. (2006). Seriation in paleontological data "
    "using Markov chain Monte Carlo methods. PLoS Computational Biology 2(2): e6.",
)
VEHTARI = Citation(
    "Vehtari et al.",
    "Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. & Bürkner, P.-C. (2021). "
    "Rank-normalization, folding, and localization: an improved R-hat for assessing "
    "convergence of MCMC. Bayesian Analysis 16(2): 667–718.",
)
COMMON = (HALEKOH, PUOLAMAKI, VEHTARI)
