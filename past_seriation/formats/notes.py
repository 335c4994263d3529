"""What a reader tells the user about its guesses."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    warnings: list[str] = field(default_factory=list)
    #: False once a guess could change the result, so that the user should look before going on.
    is_clear: bool = True
    #: The columns that were kept in doubt, or taken for no site, for a preview to ask about.
    questioned: list[str] = field(default_factory=list)
    #: Per column, why it was left out, given its role, or kept in doubt.
    reasons: dict[str, str] = field(default_factory=dict)

    def tell(self, warning: str) -> None:
        self.warnings.append(warning)

    def doubt(self, warning: str) -> None:
        self.tell(warning)
        self.is_clear = False

    def include(self, other: "Notes") -> None:
        self.warnings += other.warnings
        self.is_clear &= other.is_clear
