"""The public API. A name or parameter that is pinned here may never go."""

import inspect
import json
from dataclasses import fields

import numpy as np
import pytest

import past_seriation as ps
from past_seriation.formats.options import ReadOptions
from past_seriation.resources import examples

MUNSINGEN = next(example.path for example in examples() if example.name == "munsingen")


def public(kind):
    return " ".join(name for name in dir(kind) if not name.startswith("_"))


@pytest.fixture(scope="module")
def result():
    settings = ps.Settings(samples=30, burn_in=30, chains=2, threads=1)
    return ps.seriate(ps.read(MUNSINGEN), settings, seed=3)


def test_the_names_are_pinned():
    assert " ".join(ps.__all__) == "Data InputError Result Settings __version__ read seriate"
    assert public(ps.Data) == "sites taxa warnings"
    assert public(ps.Result) == (
        "between converged flipped order pair_order ranks settings summary table tables warnings "
        "write"
    )
    assert " ".join(field.name for field in fields(ps.Settings)) == (
        "model sampler chains burn_in samples budget seed threads min_occurrences min_taxa "
        "constraints hard_order_within_groups age_constraints age_scale exclusions "
        "false_one_bounds false_zero_bounds per_taxon_rates span_decay peak_power peak_prior "
        "use_counts keep_site_order options"
    )
    assert list(inspect.signature(ps.seriate).parameters) == ["data", "settings", "changes"]
    options = {field.name for field in fields(ReadOptions)}
    assert set(inspect.signature(ps.read).parameters) == {"path", *options}
    assert not hasattr(ps, "Sheet")


def test_reading_takes_the_command_lines_options():
    data = ps.read(str(MUNSINGEN), ignore_columns=["1", "2"])
    assert (len(data.sites), len(data.taxa), data.taxa[0]) == (59, 68, "3")


def test_the_results_parts_agree(result):
    ranks, order = result.ranks, result.order
    assert (ranks.shape, ranks.min(), result.settings.seed) == ((2, 30, 59), 1, 3)
    assert (np.diff(ranks.mean(axis=(0, 1))) >= 0).all()
    assert result.pair_order[3, 4] == pytest.approx(np.mean(ranks[..., 3] < ranks[..., 4]))
    inside = (ranks[..., 2] < ranks[..., 3]) == (ranks[..., 3] < ranks[..., 4])
    assert result.between(*order[2:5]) == pytest.approx(inside.mean())
    assert tuple(result.table("sites")["site"]) == order
    assert result.flipped().order == order[::-1]
    assert result.converged is False
    assert all(warning in result.summary for warning in result.warnings)


def test_a_path_is_enough_and_the_result_can_be_written(tmp_path):
    result = ps.seriate(MUNSINGEN, model="ca")
    result.write(str(tmp_path / "out"))
    assert json.loads((tmp_path / "out" / "summary.json").read_bytes())["model"] == "ca"
    assert result.converged is None


def test_writing_never_replaces_the_file_that_was_read(tmp_path):
    (tmp_path / "sites.tsv").write_bytes(MUNSINGEN.read_bytes())
    with pytest.raises(ps.InputError, match="overwrite"):
        ps.seriate(tmp_path / "sites.tsv", model="ca").write(tmp_path)


def test_mistakes_raise_input_error(result):
    directed = ps.seriate(MUNSINGEN, model="ca", constraints=[("1", "59")])
    for mistake in (
        lambda: ps.read("no such file"),
        lambda: ps.seriate(MUNSINGEN, model="magic"),
        lambda: result.table("magic"),
        lambda: result.between("1", "2", "magic"),
        directed.flipped,
    ):
        with pytest.raises(ps.InputError):
            mistake()
