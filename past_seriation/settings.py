"""Everything that decides a run besides the sheet. The window and the command line share it."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from past_seriation import methods
from past_seriation.errors import InputError
from past_seriation.methods.options import refusal
from past_seriation.methods.record import Method
from past_seriation.words import reworded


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

    model: str = "ranges"
    sampler: str = "gibbs"
    chains: int | None = None
    burn_in: int | None = None
    samples: int | None = None
    budget: int | None = None
    seed: int = 1
    threads: int | None = None
    min_occurrences: int = 0
    min_taxa: int = 0
    constraints: tuple[tuple[str, str], ...] = ()
    hard_order_within_groups: bool = False
    age_constraints: bool = False
    age_scale: str = "auto"
    exclusions: tuple[tuple[str, str], ...] = ()
    false_one_bounds: tuple[float, float] = (0.001, 0.1)
    false_zero_bounds: tuple[float, float] = (0.1, 0.8)
    per_taxon_rates: bool = False
    span_decay: float = 1.0
    peak_power: float = 0.0
    peak_prior: str = "uniform"
    use_counts: bool = False
    keep_site_order: bool = False
    #: The names and values of options that have no field above, where they are not the default.
    #: A new option needs no field: its `Option` record is enough.
    options: tuple[tuple[str, Any], ...] = ()

    def __init__(self, **given: Any) -> None:
        known = methods.options()
        values = {field.name: given.pop(field.name, field.default) for field in fields(self)}
        others = dict(values["options"]) | given
        for name in others.keys() - known.keys():
            raise TypeError(f"Settings has no setting called {name!r}.")
        if not (isinstance(values["model"], str) and values["model"] in methods.methods()):
            raise refusal("model", values["model"], "one of " + ", ".join(methods.methods()))
        values |= {name: known[name].checked(values[name]) for name in values if name in known}
        # Lists, as JSON and callers give them, become tuples so that equal settings compare equal.
        values |= {name: _name_pairs(name, values[name]) for name in ("constraints", "exclusions")}
        checked = ((name, known[name].checked(others[name])) for name in sorted(others))
        values["options"] = tuple(pair for pair in checked if pair[1] != known[pair[0]].default)
        self.__dict__.update(values)
        self.method.check(self)

    @property
    def method(self) -> Method:
        return methods.methods()[self.model]

    def value(self, name: str) -> Any:
        """Any setting, by its name."""
        if name in self.__dict__:
            return self.__dict__[name]
        return dict(self.options).get(name, methods.options()[name].default)

    def worded(self, text: str) -> str:
        """The program's own text, in the user's words for sites and taxa."""
        return reworded(text, self.value("words"))

    def as_dict(self) -> dict[str, Any]:
        """The fields, and the other options of this method."""
        names = [field.name for field in fields(self) if field.name != "options"]
        names += [option.name for option in self.method.all_options]
        return {name: self.value(name) for name in names}

    if not TYPE_CHECKING:  # It would stop the type checker from catching misspelt fields.

        def __getattr__(self, name: str) -> Any:
            if name not in methods.options():
                raise AttributeError(f"Settings has no setting called {name!r}.")
            return self.value(name)


def _name_pairs(name: str, pairs: tuple[tuple[str, str], ...]) -> tuple[tuple[str, str], ...]:
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"The setting {name} holds {pair!r}, which is not a pair of names.")
    return tuple((str(first), str(second)) for first, second in pairs)
