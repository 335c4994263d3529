"""Everything that decides a run besides the sheet. The window and the command line share it."""

from dataclasses import dataclass, fields
from typing import Any, cast

from past_seriation import methods
from past_seriation.errors import InputError
from past_seriation.methods.options import refusal
from past_seriation.methods.record import Method
from past_seriation.words import reworded

_PAIRS = ("constraints", "exclusions")


def _undeclared(settings: "Settings") -> tuple[tuple[str, Any], ...]:
    """The names and values of the settings that have no field and are not at their default."""
    known, values = methods.options(), vars(settings)
    names = sorted(values.keys() - {field.name for field in fields(settings)})
    return tuple((name, values[name]) for name in names if values[name] != known[name].default)


@dataclass(frozen=True, kw_only=True, init=False)
class Settings:
    """How to seriate. Settings never change: `dataclasses.replace` makes new ones.

    Every setting is a keyword, and means what the command line's flag of its name does. A method
    ignores the settings that are not its own.

    Args:
        model: The method, as `--model` names it.
        sampler: `"paper"` is the published sampler and protocol of `ranges` and `unimodal`.
        chains: How many independent chains to run. None, here and below, lets the program choose.
        burn_in: Iterations per chain before the first kept draw.
        samples: Kept draws per chain. If given, the run has this length, converged or not.
        budget: Otherwise it goes on until it converges, for at most this many times its length.
        seed: The same seed gives the same result.
        threads: It changes the speed, never the draws.
        min_occurrences: Drop the taxa that are found at fewer sites.
        min_taxa: Then drop the sites with fewer of the remaining taxa.
        constraints: Pairs of names, older first. They may pass through contexts with no finds.
        hard_order_within_groups: Compare Hard order numbers only within each group.
        age_constraints: Order the sites whose ranges from Max age to Min age do not overlap.
        age_scale: Larger ages are older if `"before-present"`, and younger if `"calendar"`.
        exclusions: Pairs of a taxon and a group in which it cannot occur.
        false_one_bounds: Bounds of the range models' prior on the false-one rate c.
        false_zero_bounds: The same for the false-zero rate d.
        per_taxon_rates: Give each taxon its own c and d.
        span_decay: α of the unimodal model's prior.
        peak_power: Its t.
        peak_prior: Its prior of the peak's place, `"uniform"` or `"triangular"`.
        use_counts: Let correspondence analysis use the counts.
        keep_site_order: Let Brower & Kile's method move only the taxa.
        **options: Any other method's options, named as their flags are, with underscores.

    Example:
        >>> import past_seriation as ps
        >>> ps.Settings(model="uneven", min_taxa=3).seed
        1
    """

    # Every setting is a plain attribute, with the default and the check of its `Option` record.
    # These are declared so that the type checker and `dataclasses.asdict` know them.
    model: str
    sampler: str
    chains: int | None
    burn_in: int | None
    samples: int | None
    budget: int | None
    seed: int
    threads: int | None
    min_occurrences: int
    min_taxa: int
    constraints: tuple[tuple[str, str], ...]
    hard_order_within_groups: bool
    age_constraints: bool
    age_scale: str
    exclusions: tuple[tuple[str, str], ...]
    false_one_bounds: tuple[float, float]
    false_zero_bounds: tuple[float, float]
    per_taxon_rates: bool
    span_decay: float
    peak_power: float
    peak_prior: str
    use_counts: bool
    keep_site_order: bool
    #: Not stored: a view of the undeclared settings, by which `dataclasses.replace` keeps them.
    options: tuple[tuple[str, Any], ...] = cast(Any, property(_undeclared))

    def __init__(self, **given: Any) -> None:
        known = methods.options()
        given = dict(given.pop("options", ())) | given
        model = given.pop("model", "ranges")
        if not (isinstance(model, str) and model in methods.methods()):
            raise refusal("model", model, "one of " + ", ".join(methods.methods()))
        # Lists, as JSON and callers give them, become tuples so that equal settings compare equal.
        pairs = {name: _name_pairs(name, given.pop(name, ())) for name in _PAIRS}
        for name in given.keys() - known.keys():
            raise TypeError(f"Settings has no setting called {name!r}.")
        values = {name: one.checked(given.get(name, one.default)) for name, one in known.items()}
        self.__dict__.update(values, model=model, **pairs)
        self.method.check(self)

    @property
    def method(self) -> Method:
        return methods.methods()[self.model]

    def value(self, name: str) -> Any:
        """Any setting, by its name."""
        return self.__dict__[name]

    def worded(self, text: str) -> str:
        """The program's own text, in the user's words for sites and taxa."""
        return reworded(text, self.value("words"))

    def as_dict(self) -> dict[str, Any]:
        """The fields, and the other options of this method."""
        names = [field.name for field in fields(self) if field.name != "options"]
        names += [option.name for option in self.method.all_options]
        return {name: self.value(name) for name in names}


def _name_pairs(name: str, pairs: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"The setting {name} holds {pair!r}, which is not a pair of names.")
    return tuple((str(first), str(second)) for first, second in pairs)
