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
#: By the name of the radiocarbon calibration curve.
OF_CURVES = {
    "IntCal20": Citation(
        "Reimer et al.",
        "Reimer, P. J. et al. (2020). The IntCal20 Northern Hemisphere radiocarbon age "
        "calibration curve (0–55 cal kBP). Radiocarbon 62. doi:10.1017/RDC.2020.41.",
    ),
    "SHCal20": Citation(
        "Hogg et al.",
        "Hogg, A. G. et al. (2020). SHCal20 Southern Hemisphere calibration, 0–55,000 years cal "
        "BP. Radiocarbon 62. doi:10.1017/RDC.2020.59.",
    ),
    "Marine20": Citation(
        "Heaton et al.",
        "Heaton, T. J. et al. (2020). Marine20: the marine radiocarbon age calibration curve "
        "(0–55,000 cal BP). Radiocarbon 62. doi:10.1017/RDC.2020.68.",
    ),
}
COMMON = (HALEKOH, PUOLAMAKI, VEHTARI, *OF_CURVES.values())
