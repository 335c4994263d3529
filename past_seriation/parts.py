"""The optional parts of an ordering. A table or a figure asks for the parts that it needs."""

from typing import TYPE_CHECKING, ClassVar, Self, TypeVar

if TYPE_CHECKING:
    from past_seriation.posterior.ordering import Ordering

P = TypeVar("P", bound="Part")


class Part:
    """A frozen dataclass of numbers, texts and arrays, which a project saves field by field."""

    #: Its name in a project file.
    key: ClassVar[str]

    def mirrored(self, n_items: int) -> Self:
        """The same with time reversed."""
        return self

    def fits(self, ordering: "Ordering") -> bool:
        """Whether its sizes and indices suit the rest. Asked of whatever a project file holds."""
        return True


class HasParts:
    """Looks up parts by their class."""

    def all_parts(self) -> tuple[Part, ...]:
        raise NotImplementedError

    def get(self, kind: type[P]) -> P | None:
        return next((part for part in self.all_parts() if isinstance(part, kind)), None)

    def has(self, *kinds: type[Part]) -> bool:
        return all(self.get(kind) is not None for kind in kinds)

    def part(self, kind: type[P]) -> P:
        if (part := self.get(kind)) is None:
            raise LookupError(f"This result has no {kind.key}.")
        return part
