"""A reason to doubt a run, how much it weighs, and what the user can do about it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Literal


class Verdict(StrEnum):
    """From best to worst."""

    GOOD = "good"
    CAUTION = "caution"
    POOR = "poor"


@dataclass(frozen=True)
class Remedy:
    """A button beside a warning."""

    label: str
    #: To the settings.
    changes: Mapping[str, Any] = field(default_factory=dict)
    #: What follows the change: a new run, more of this one, or nothing.
    then: Literal["run", "continue", "wait"] = "run"

    @property
    def flags(self) -> str:
        """The same for the command line."""
        words = ["--continue 1"] if self.then == "continue" else []
        for name, value in self.changes.items():
            flag = name.replace("_", "-")
            shown = ",".join(map(str, value)) if isinstance(value, tuple) else value
            words.append(
                f"--{'' if value else 'no-'}{flag}"
                if isinstance(value, bool)
                else f"--{flag} {shown}"
            )
        return " ".join(words)


@dataclass(frozen=True)
class Concern:
    #: Whole sentences, in plain text.
    text: str
    #: The best verdict that a run with this concern can get. GOOD is a warning with no weight.
    verdict: Verdict = Verdict.CAUTION
    #: A clause for the headline and for figures, such as `the chains have not converged`.
    brief: str = ""
    remedy: Remedy | None = None
    #: Where the user must choose between two.
    alternative: Remedy | None = None

    @property
    def remedies(self) -> list[Remedy]:
        return [one for one in (self.remedy, self.alternative) if one]

    def worded(self, reword: Callable[[str], str]) -> "Concern":
        return replace(self, text=reword(self.text), brief=reword(self.brief))

    @property
    def with_flags(self) -> str:
        """For where there are no buttons."""
        choices = "; ".join(f"{one.label}: {one.flags}" for one in self.remedies)
        return f"{self.text} ({choices})" if choices else self.text


def worst_first(concerns: Iterable[Concern]) -> tuple[Concern, ...]:
    """Each text once, with its greatest weight."""
    ranked = sorted(concerns, key=lambda one: -list(Verdict).index(one.verdict))
    by_text: dict[str, Concern] = {}
    for concern in ranked:
        by_text.setdefault(concern.text, concern)
    return tuple(by_text.values())
