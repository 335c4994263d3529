"""A run's progress in words."""

from past_seriation.sampling.progress import Progress, Stage

COMPILING_NOTE = (
    "The models are being compiled for this computer, which can take a minute. "
    "This happens once: later runs start at once, also after a restart."
)
_STAGES = {
    Stage.COMPILING: "Getting the model ready",
    Stage.BURN_IN: "Searching",
    Stage.SAMPLING: "Sampling",
    Stage.EXTENDING: "Sampling until the chains agree",
    Stage.SEARCHING: "Searching",
    Stage.RESAMPLING: "Resampling the sections",
    Stage.BOUNDING: "Seeking a proof",
    Stage.SUMMARISING: "Summing up",
}


def status_of(progress: Progress) -> str:
    left, most = progress.seconds_left, progress.most_seconds_left
    stage = _STAGES[progress.stage]
    if left is None or progress.stage in (Stage.COMPILING, Stage.SUMMARISING):
        return f"{stage}…"
    text = f"{stage}: about {duration(left)} left"
    longer = most is not None and duration(most) != duration(left)
    return f"{text}, at most {duration(most or 0)}" if longer else text


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, round(seconds))}\u00a0s"
    if seconds < 90 * 60:
        return f"{seconds / 60:.0f}\u00a0min"
    return f"{seconds / 3600:.1f}\u00a0h"
