"""A survey as the display's data sheet, on the page and in the terminal."""

import re
import shlex
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from pytest_display import Signal, Source, Swatches, Sweep
from pytest_display.evidence.pq_ramp import follows_pq
from pytest_display.formats.results import read_results, results_text
from pytest_display.model.errors import InputError
from pytest_display.report.figures import draw
from pytest_display.report.page import render_report
from pytest_display.report.survey import headlines_of, misses_of, unanswered
from pytest_display.report.text import title_of
from pytest_display.run.summary import summary_of
from tests.accuracy.ideal import CUBE, greys, light, rows
from tests.harness import judge_file, judge_tables, result_of, write_table
from tests.report.test_page import Page


@pytest.fixture(scope="module")
def surveyed(tmp_path_factory):
    table = rows("bt709", CUBE, white=200, black=0.2)
    return judge_file(write_table(tmp_path_factory.mktemp("survey") / "my monitor.csv", table))


def terminal(record):
    return [line for line, _ in summary_of(record)]


def test_the_page_has_figures_then_pictures_then_misses_then_next_steps(surveyed, tmp_path):
    html = render_report(surveyed)
    parts = [
        "White 200 cd/m²",
        "Black 0.200",
        "Contrast 1000:1",
        "Gamma",
        "sRGB coverage",
        "Mean colour error ΔE00 0.00",
    ]
    parts += [
        "against BT.709, a guess",
        "Worst colour error",
        "Chromaticity",
        "Tone curve",
        "Grey balance",
        "Each patch",
    ]
    parts += [
        "What misses",
        "Black level",
        "(grade 1)",
        "What to measure next",
        "--display-target=bt709",
        "Sources",
    ]
    rest = Page(html).text
    for part in parts:
        assert part in rest
        rest = rest.partition(part)[2]
    (tmp_path / "results.json").write_text(results_text(surveyed), encoding="utf-8")
    assert render_report(read_results(tmp_path)) == html


def test_the_terminal_names_every_miss_and_names_them_first(surveyed):
    lines = terminal(surveyed)
    before = " ".join(lines).partition("White 200 cd/m²")[0]
    missed = [miss.result.requirement for miss in misses_of(surveyed.results)]
    assert "ebu3325.black-level" in missed
    assert {r.requirement for r in surveyed.results if r.status == "fail"} <= set(missed)
    assert all(id.partition(".")[2].replace("-", " ") in before.lower() for id in missed)
    assert (len(lines) <= 10, "more in the report" in " ".join(lines)) == (True, False)


def test_each_command_of_the_advice_names_what_it_would_give(surveyed):
    commands = [shlex.split(step.rpartition(": ")[2]) for step in surveyed.advice]
    assert commands[0] == ["pytest", "--display=my monitor.csv", "--display-target=bt709"]
    ids = [id for words in commands[2:] for id in words[-1].removeprefix("--display-only=").split(",")]
    assert (len(commands) <= 5, "iso12646.tone-uniformity" in ids) == (True, True)
    assert {r.status for r in surveyed.results if r.requirement in ids} == {"not-measured"}


def test_a_selection_gets_the_full_report(surveyed):
    assert "Contents and results" in render_report(replace(surveyed, options={"only": ["accuracy"]}))


def test_a_large_set_keeps_its_worst_patches_only(tmp_path):
    codes = list(product(range(0, 256, 17), repeat=3))
    record = judge_tables(tmp_path, rows(codes=codes, gains={(34, 187, 85): 0.8}), only="accuracy")
    swatches = result_of(record, "accuracy.max", reference="absolute").exhibits[-1]
    assert (len(swatches.names), swatches.names[swatches.values.argmax()]) == (96, "34 187 85")
    assert len(results_text(record)) < 100_000


def test_a_swatchs_name_and_colour_stay_inert():
    drawn = draw(Swatches("", ["<b>x"], ["red;background:url(x)"], ["#00ff00"], [1.0]), "key").svg
    assert ("&lt;b&gt;x" in drawn, "url" in drawn, "#00ff00" in drawn) == (True, False, True)


def test_a_pq_ramp_is_recognised_in_a_survey_and_only_warned_of_under_a_claim(tmp_path):
    table = [
        row | {"xyz": row["xyz"] * min(1, 600 / max(row["xyz"][1], 1))}
        for row in rows("pq", greys(*range(0, 256, 15)))
    ]
    file = write_table(tmp_path / "ramp.csv", table)
    record, claimed = judge_file(file), judge_file(file, target="srgb")
    assert (record.display["transfer"], claimed.display["transfer"]) == ("pq", "sdr")
    assert "taken to be HDR" in " ".join(terminal(record))
    assert "follow the PQ curve, but are judged as SDR" in claimed.warnings[0]
    assert result_of(record, "accuracy.max").value == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("peak", "gain", "step"), list(product((250, 4000), (0.5, 1, 1.5), (5, 51))))
def test_what_is_taken_for_pq(peak, gain, step):
    codes = np.array(greys(*range(0, 256, step)))

    def is_pq(xyz):
        return follows_pq(Sweep.of(Source(""), Signal(), codes, xyz))

    assert is_pq(np.minimum(gain * light("pq", codes / 255), peak))
    assert not any(is_pq(peak * gain * (codes / 255) ** gamma) for gamma in (1.8, 2.2, 2.6, 3.0, 3.6))
    assert not is_pq(light("hlg", codes / 255, white=peak))


def test_every_real_file_gets_a_colour_error_or_one_sentence_why_not(shared):
    answered, taken_for_pq = 0, []
    for path in sorted((shared / "measurements").glob("*/*")):
        try:
            record = judge_file(path, only="accuracy.mean")
        except InputError:
            continue
        has_error = "Mean colour error" in [each.title for each in headlines_of(record)]
        assert has_error != bool(list(unanswered(record))), path.name
        answered += has_error
        taken_for_pq += [path.name] * (record.display["transfer"] == "pq")
    assert (answered >= 26, taken_for_pq) == (True, ["qd-oled-hdr.GrayScaleSheet.csv"])


def test_names_are_words_and_a_graded_limit_says_whose_it_is(surveyed):
    text = Page(render_report(surveyed)).text
    assert ("Coverage: Display P3" in text, "display-p3" in text) == (True, False)
    assert re.search(r"Full screen contrast \S+ [^A-Z]*\(grade \d\)", text)
    assert "Inter-channel dependency" in set(map(title_of, surveyed.results))


def test_an_hdr_survey_gives_each_figures_patch_size_and_the_nearest_tiers(tmp_path):
    def ramp(area, peak):
        table = rows("pq", greys(0, 200, 400, 600, 1023), top=1023, area=area)
        return [row | {"xyz": row["xyz"] * min(1, peak / max(row["xyz"][1], 1))} for row in table]

    display = {"bit_depth": 10, "transfer": "pq"}
    record = judge_tables(
        tmp_path, ramp(10, 460), ramp(100, 260), display=display, only=("accuracy", "*.flash")
    )
    captions = {each.title: each.caption for each in headlines_of(record)}
    assert captions["Peak"] == "on 10 % of the screen"
    assert "3 of 5 greys on 10 % of the screen" in captions["Mean colour error"]
    assert "% of the screen" in captions["Worst colour error"]
    (flash,) = misses_of(record.results)
    assert re.findall(r">\s(\d+)|(\d) stricter", flash.limit) == [
        ("300", ""),
        ("350", ""),
        ("400", ""),
        ("", "4"),
    ]


def test_the_terminal_says_what_a_limit_lacks_though_the_verdict_is_complete(tmp_path):
    relative = write_table(tmp_path / "relative.csv", rows("bt709", black=0.04, relative="true"))
    record = judge_file(relative, target="bt709", limits=Path("netflix-sdr"))
    assert (record.exit_code, "not measured accuracy.black: needs" in " ".join(terminal(record))) == (5, True)


def test_the_terminals_next_command_finds_the_file_from_here(surveyed, monkeypatch):
    path = Path(surveyed.options["display"])
    monkeypatch.chdir(path.parents[1])
    (step,) = [line for line in terminal(surveyed) if line.startswith("Next")]
    assert f"--display={path.parent.name}/my monitor.csv" in shlex.split(step)
