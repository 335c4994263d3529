"""From the occurrences to the model's evidence, with the sites and taxa shuffled and unnamed."""

import numpy as np
from numpy.typing import NDArray

from past_seriation.data.occurrences import PRESENT, Occurrences
from past_seriation.models.timeline import reading
from past_seriation.models.timeline.evidence import Evidence
from past_seriation.models.timeline.kernels.finds import finds_of
from past_seriation.sampling.protocol import Problem
from past_seriation.settings import Settings


def evidence_of(
    problem: Problem,
    data: Occurrences,
    settings: Settings,
    sites: NDArray[np.intp],
    taxa: NDArray[np.intp],
) -> Evidence:
    """`sites` and `taxa` say which of the data's the problem's rows and columns are."""
    rows, columns = np.nonzero(data.found == PRESENT)
    values = data.counts[np.lexsort((np.argsort(taxa)[columns], np.argsort(sites)[rows]))]
    kind = reading.kind_of_finds(data, settings)
    return Evidence(
        finds=finds_of(problem.found, values, kind, reading.known_provinces(data, settings)[sites]),
        precedes=problem.precedes,
        n_provinces=max(1, len(reading.province_names(data, settings))),
    )


def presences_of(problem: Problem) -> Evidence:
    """For a problem that comes with nothing more."""
    n_sites, values = len(problem.found), np.ones(np.count_nonzero(problem.found == PRESENT))
    return Evidence(
        finds=finds_of(problem.found, values, "presences", np.zeros(n_sites, np.int32)),
        precedes=problem.precedes,
        n_provinces=1,
    )
