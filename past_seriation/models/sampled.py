"""The `run` and `extend` of a method that samples its posterior with Markov chains."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from past_seriation.data.occurrences import Occurrences
from past_seriation.posterior.ordering import Ordering
from past_seriation.sampling.progress import OnProgress, Progress, Stage
from past_seriation.sampling.protocol import Model
from past_seriation.settings import Settings

if TYPE_CHECKING:
    from past_seriation.models.chains import ChainRun

#: Enough of a run to compile all of its kernels.
SHORT_RUN = {"chains": 2, "burn_in": 20, "samples": 20, "threads": 1}


@dataclass(frozen=True)
class Sampled:
    #: It imports the model, and with it numba.
    model_for: Callable[[Settings], Model]

    def run(
        self, data: Occurrences, settings: Settings, on_progress: OnProgress, stop: threading.Event
    ) -> Ordering:
        return self._begun(data, settings, on_progress, stop).until_converged()

    def extend(self, run: Ordering, on_progress: OnProgress, stop: threading.Event) -> Ordering:
        return self._begun(run.data, run.settings, on_progress, stop, run).continued(run)

    def _begun(
        self,
        data: Occurrences,
        settings: Settings,
        on_progress: OnProgress,
        stop: threading.Event,
        resumed: Ordering | None = None,
    ) -> "ChainRun":
        on_progress(Progress(Stage.COMPILING))
        from past_seriation.models.chains import ChainRun

        return ChainRun(self.model_for(settings), data, settings, on_progress, stop, resumed)
