import json
import os
import re
import signal
import subprocess
import sys
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest

from past_seriation import analysis
from past_seriation.cli import inputs, main, qt
from past_seriation.cli.parser import parse
from past_seriation.formats.options import ReadOptions
from past_seriation.project.file import save_project
from past_seriation.project.model import Project
from past_seriation.report import command
from past_seriation.sampling.progress import Stage
from past_seriation.settings import Settings
from tests.small_sheets import band, run_with, sheet_of

QUICK = "--samples 20 --burn-in 20 --chains 2 --threads 1"


@pytest.fixture(autouse=True)
def table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = ["Site\t" + "\t".join(f"t{taxon}" for taxon in range(10))]
    lines += ["\t".join([f"s{site}", *map(str, row)]) for site, row in enumerate(band(8))]
    Path("in.tsv").write_text("\n".join(lines))


def run(line):
    return main(line.split())


def facts(folder="out"):
    return json.loads(Path(folder, "summary.json").read_bytes())


def test_an_unconverged_run_succeeds_and_warns_on_standard_error(capsys):
    Path("harris.csv").write_text("younger,older\ns0,floor\nfloor,s7\n")
    assert run(f"run in.tsv --out out {QUICK} --constraints harris.csv --between s0 s4 s7") == 0
    out, err = capsys.readouterr()
    assert err.count("“floor”") == 1 and "Not converged" in err
    assert "Warning" not in out and "P(“s4” lies between “s0” and “s7”)" in out
    rank = np.load("out/samples.npz")["rank"]
    assert (rank[..., 7] < rank[..., 0]).all()
    inside = (rank[..., 7] < rank[..., 4]) & (rank[..., 4] < rank[..., 0])
    assert facts()["between"][0]["probability"] == pytest.approx(inside.mean())


def test_the_command_in_the_methods_repeats_the_run():
    assert (
        run(f"run in.tsv --out out {QUICK} --seed 5 --min-occurrences 2 --flip --continue 1") == 0
    )
    line = Path("out/methods.txt").read_text("utf-8").splitlines()[-1]
    assert run(line.removeprefix("past-seriation ")) == 0
    assert np.array_equal(
        np.load("out/samples.npz")["rank"], np.load("results/samples.npz")["rank"]
    )


def test_every_setting_and_reading_option_survives_the_command_line(monkeypatch):
    settings = Settings(
        model="unimodal",
        sampler="paper",
        chains=3,
        burn_in=0,
        samples=5,
        budget=2,
        seed=7,
        min_occurrences=1,
        min_taxa=2,
        constraints=[("a b", "c,d")],
        age_scale="calendar",
        hard_order_within_groups=True,
        age_constraints=True,
        exclusions=[('-x,"y', " g")],
        false_one_bounds=(1e-7, 0.2),
        false_zero_bounds=(0.2, 0.9),
        per_taxon_rates=True,
        span_decay=0.9,
        peak_power=2,
        peak_prior="triangular",
        use_counts=True,
        keep_site_order=True,
    )
    options = ReadOptions(
        sheet="-1 a",
        encoding="cp1252",
        delimiter="tab",
        header_row=0,
        layout="list",
        name_column="id",
        transpose=False,
        ignore_columns=("a,b", "c"),
        keep_columns=("d",),
        site_column="s",
        taxon_column="t",
        count_column="",
        taxon_rank="genus",
        group_column="g",
        decimal="comma",
        edits=(("where", "-a=1"), ("genera", ""), ("join", "x y.csv")),
        roles={"x,=y": "14C age"},
        codes={"cf.": "present", "a,=b": "3"},
    )
    for value in (settings, options):
        unset = [f.name for f in fields(value) if getattr(value, f.name) == f.default]
        assert unset in ([], ["threads", "options"])
    ordering = replace(run_with(sheet_of(band(3)), [0, 1, 2]), settings=settings)
    monkeypatch.setattr(inputs, "built_sheet", lambda *_: None)
    loaded = inputs.load(parse(command.arguments(ordering, Path("in.tsv"), options)))
    assert (loaded.settings, loaded.options) == (settings, options)


def test_a_project_brings_its_sheet_and_settings():
    save_project(Path("p.seriation"), Project(sheet_of(band(6)), Settings(model="ca", seed=4)))
    assert run("run p.seriation --out out --seed 9") == 0
    assert (facts()["model"], facts()["seed"], facts()["n_sites"]) == ("ca", 9, 6)
    assert inputs.load(parse(["inspect", "p.seriation", "--fresh-settings"])).settings == Settings()


def test_inspect_reports_the_reading_after_the_filters(capsys):
    assert run("inspect in.tsv --json --min-occurrences 3 --min-taxa 2 --older s1 nowhere") == 0
    reading = json.loads(capsys.readouterr().out)
    assert (reading["sites"][0], len(reading["taxa"])) == ("s1", 6)
    assert (reading["presences"], reading["missing"]) == (16, 0)
    assert "“nowhere”" in reading["warnings"][0]
    assert run("inspect in.tsv --transpose") == 0
    assert capsys.readouterr().out.startswith("10 sites × 8 taxa, 24 presences")


def test_a_simulated_order_is_recovered_and_compared(capsys):
    assert run("simulate --out sim.csv --sites 40 --taxa 60 --false-zero-rate 0.2 --seed 3") == 0
    assert main(["run", "sim.csv", "--out", "out", "--model", "ca", "--compare", "True rank"]) == 0
    rho = capsys.readouterr().out.partition("Spearman's rho: ")[2].split()[0]
    assert float(rho) > 0.95
    assert len(Path("out/comparison.tsv").read_text("utf-8").splitlines()) == 41


def test_an_example_can_be_copied_and_drawn(capsys, qapp):
    assert run("example munsingen --out graves.tsv") == 0
    assert run("run graves.tsv --out out --model spectral --figures svg") == 0
    assert (facts()["n_sites"], facts()["n_taxa"]) == (59, 70)
    assert "<text" in next(Path("out").glob("*.svg")).read_text("utf-8")


def test_figures_fit_a_page_and_a_report_goes_with_them(capsys, qapp):
    assert run("simulate --sites 30 --taxa 6 --out a.tsv") == 0
    line = "run a.tsv --out out --model spectral --figures svg"
    assert run(f"{line} --page 85x60 --crowded-names pages --report html,pdf") == 0
    assert Path("out/ranks.page2.svg").exists() and Path("out/report.pdf").stat().st_size > 10_000
    assert "run a.tsv --out results --model spectral" in Path("out/report.html").read_text("utf-8")
    assert run(f"{line} --page double --colours grey --title") == 0
    drawing = Path("out/ranges.svg").read_text("utf-8")
    assert 'width="180mm"' in drawing and ">Range chart</text>" in drawing
    assert all(one[:2] == one[4:] for one in re.findall(r'"#(\w{6})"', drawing))
    assert not list(Path("out").glob("*.page*"))
    assert run("run a.tsv --out out --model spectral --page single") == 0
    assert "--page is ignored without --figures" in capsys.readouterr().err


def test_a_sensitivity_run_has_a_row_for_each_value():
    assert run(f"sensitivity in.tsv --out out --vary span-decay --values 1,0.5 {QUICK}") == 0
    lines = Path("out/sensitivity.tsv").read_text("utf-8").splitlines()
    assert [line.split("\t")[0] for line in lines] == ["span_decay", "1.0", "0.5"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run absent.tsv --out out", "absent.tsv"),
        ("run . --out out", "not a file"),
        ("run sites.tsv --out out", "“-3” is negative"),
        ("run in.tsv --out in.tsv", "a file has that name"),
        ("run taxa.tsv --out .", "would overwrite taxa.tsv"),
        ("run in.tsv --out out --chains 0", "chains"),
        ("run in.tsv --out out --false-one-bounds 0.5", "a lower and a higher"),
        ("run in.tsv --out out --older s1 s2 --older s2 s1", "cycle"),
        ("run in.tsv --out out --constraints in.tsv", "older"),
        ("run in.tsv --out out --between s1 s2 s33", "Did you mean “s3”"),
        ("run in.tsv --out out --compare Depth", "no column “Depth”"),
        ("inspect in.tsv --encoding nonsense", "nonsense"),
        ("simulate --out sim.tsv --sites 0", "sites"),
        ("rnu", "no file or command"),
    ],
)
def test_bad_input_exits_with_2_and_a_message_before_any_work(line, message, capsys):
    Path("sites.tsv").write_text("Site\ta\tb\nx\t1\t0\ny\t-3\t1\nz\t0\t1\n")
    Path("taxa.tsv").write_bytes(Path("in.tsv").read_bytes())
    assert run(line) == 2
    assert message in capsys.readouterr().err
    assert not Path("out").exists()


def test_ctrl_c_keeps_the_draws_so_far(monkeypatch):
    real = analysis.run

    def interrupted(sheet, settings, on_progress, stop):
        def watch(progress):
            on_progress(progress)
            sampling = progress.stage is Stage.SAMPLING and not stop.is_set()
            if sampling and all(trace.iteration[-1] > 100 for trace in progress.traces):
                signal.raise_signal(signal.SIGINT)

        return real(sheet, settings, watch, stop)

    monkeypatch.setattr(analysis, "run", interrupted)
    handler = signal.getsignal(signal.SIGINT)
    assert run("run in.tsv --out out --samples 500000 --burn-in 20 --chains 2 --threads 1") == 130
    assert facts()["stopped"]
    assert 0 < np.load("out/samples.npz")["rank"].shape[1] < 500_000
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_window_says_what_it_lacks(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 2
    assert "no display" in capsys.readouterr().err
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(qt, "_loads", lambda library: library != "libxcb-icccm.so.4")
    assert main([]) == 2
    assert capsys.readouterr().err.endswith("apt install libxcb-icccm4\n")


def test_the_version_is_shown_without_the_heavy_libraries():
    line = [sys.executable, "-X", "importtime", "-m", "past_seriation", "--version"]
    root = str(Path(analysis.__file__).parents[1])
    done = subprocess.run(
        line, capture_output=True, text=True, env=os.environ | {"PYTHONPATH": root}
    )
    assert done.stdout.startswith("past-seriation ")
    assert not any(name in done.stderr for name in ("numpy", "numba", "PySide6"))


def test_flags_and_files_that_have_no_effect_are_reported(capsys):
    Path("none.csv").write_text("older,younger\n")
    line = "run in.tsv --out out --model ca --use-counts --span-decay 0.5 --constraints none.csv"
    assert run(line) == 0
    err = capsys.readouterr().err
    assert "--span-decay is ignored, since the model is ca" in err and "--use-counts" not in err
    assert "none.csv holds no older/younger pairs." in facts()["import_notes"]


def test_a_run_cannot_be_continued_a_negative_number_of_times():
    with pytest.raises(SystemExit, match="2"):
        run("run in.tsv --out out --continue -1")


def test_inspect_describes_a_table_with_unusable_cells_and_then_refuses_it(capsys):
    Path("bad.csv").write_text("Site,a,b,c\nA,1,-2,0\nB,0,1,oops\nC,0,1,1\n")
    assert run("inspect bad.csv --json") == 2
    out, err = capsys.readouterr()
    reading = json.loads(out)
    assert (reading["sites"], reading["taxa"], reading["presences"]) == ([*"ABC"], [*"abc"], 4)
    assert "“-2” is negative. 1 other cell" in reading["warnings"][-1]
    assert err == f"Error: {reading['warnings'][-1]}\n"
    assert run("inspect bad.csv") == 2
    assert capsys.readouterr().out.startswith("3 sites × 3 taxa")
