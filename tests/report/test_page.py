import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_display.formats.results import read_results, results_text
from pytest_display.model.dataset import Source
from pytest_display.model.exhibits import Axis, Plot, ScreenMap, Series, Table
from pytest_display.model.limits import above, at_least, at_most, below
from pytest_display.model.record import Check, Detail, InputRecord, StandardRecord, Status
from pytest_display.report.page import render_report
from tests.harness import simulate

from .records import AWKWARD, Page, record, result


def read(*results, **fields):
    return Page(render_report(record(*results, **fields)))


def first_page(page):
    return page.text.partition("Contents and results")[0]


@pytest.fixture(scope="module")
def html(proofing):
    return render_report(proofing)


def test_the_first_page_stands_alone_with_the_verdict_first(html):
    text = first_page(Page(html))
    in_order = [
        "Example Lab",
        "TR-117",
        "serial 0042",
        "ISO 12646:2015",
        "SIMULATED",
        "✕ Class B, not class A",
    ]
    in_order += ["Smallest margins", "Delta gamma", "8 bits, full range", "2026-06-02", "Deviations"]
    in_order += ["Simple acceptance", "Tested by A. Tester", "Approved by"]
    assert re.search(".*".join(map(re.escape, in_order)), text)


def test_the_page_needs_no_script_and_fetches_nothing(html):
    page = Page(html)
    ids = page.values_of("id")
    links = [*page.values_of("href"), *page.values_of("xlink:href"), *re.findall(r"url\((.*?)\)", html)]
    assert page.count("script") == 0
    assert page.values_of("src") == []
    assert len(ids) == len(set(ids))
    assert set(links) - {"data:,"} <= {f"#{id}" for id in ids}


def test_every_figure_is_drawn(html):
    titles = Page(html).values_of("aria-label")
    assert "could not be drawn" not in html
    assert titles.count("ΔE00 at grey") == 2  # The screen, and the cone's twelve cases as one.
    assert {"Luminance", "Chromaticity", "Size of ΔGamma"} <= set(titles)


def test_stored_results_give_the_same_page(proofing, html, tmp_path):
    (tmp_path / "results.json").write_text(results_text(proofing), encoding="utf-8")
    assert render_report(read_results(tmp_path)) == html


def test_four_standards_are_all_drawn_in_under_5_mb(tmp_path):
    standards = {id: {} for id in ("iso12646", "ebu3325", "iec61966-5", "iec62715-5-1")}
    run = simulate(tmp_path, standards=standards, display={"bit_depth": 10, "range": "narrow"})
    html = render_report(run)
    assert "could not be drawn" not in html
    assert len(html.encode()) < 5e6
    text = Page(html).text
    assert all(each.title in text for result in run.results for each in result.exhibits)


def test_only_simulated_data_is_marked():
    assert "SIMULATED" not in render_report(record(result()))
    assert "SIMULATED" in first_page(read(result(), simulated=True))


@pytest.mark.parametrize(
    ("verdict", "claimed", "shown"),
    [
        ("gold", "gold", "✓ Gold"),
        ("gold", "silver", "✓ Gold"),
        ("silver", None, "✓ Silver"),
        ("silver", "gold", "✕ Silver, not gold"),
        ("fail", None, "✕ Fail"),
        ("incomplete", "gold", "○ Incomplete"),
    ],
)
def test_a_verdict_is_ticked_only_where_it_meets_the_claim(verdict, claimed, shown):
    standard = StandardRecord(
        "house", "House", claimed=True, claimed_grade=claimed, grades=["gold", "silver"]
    )
    assert shown in first_page(read(result(), verdict=verdict, standards=[standard]))


def test_margins_put_misses_first_and_then_compare_shares_of_the_limit():
    own = Check("own limit:", False, 2.0, "ΔE00", at_most(1.5))
    page = read(
        result(0.01, at_most(0.1), "house.roomy"),
        result(980.0, at_most(1000), "house.tight"),
        result(5.0, at_most(4), "house.advised", binding=False),
        result(2.0, at_most(4), "house.gate", status=Status.FAIL, own_limits=[own]),
    )
    assert [row[1:] for row in page.rows[1:5]] == [
        ["Gate: own limit", "2.00 ΔE00", "≤ 1.5", "−0.50", "✕ fail"],
        ["Advised", "5.00 ΔE00", "≤ 4", "−1.00", "△ advisory"],
        ["Tight", "980.0 ΔE00", "≤ 1000", "+20.0", "✓ pass"],
        ["Roomy", "0.0100 ΔE00", "≤ 0.1", "+0.0900", "✓ pass"],
    ]


def test_an_own_limit_stands_beside_the_standards_with_its_margin():
    own = Check("own limit:", False, 2.0, "ΔE00", at_most(1.5))
    page = read(result(2.0, status=Status.FAIL, own_limits=[own]))
    assert ["1.2", "Tint", "2.00 ΔE00", "≤ 4 own limit ≤ 1.5", "+2.00 −0.50", "✕ fail"] in page.rows


def test_rounding_never_hides_a_miss():
    assert ["4.0001 ΔE00", "≤ 4", "−0.0001", "✕ fail"] in read(result(4.0001)).rows


def test_a_needed_case_that_lacks_keeps_its_clause_from_reading_pass():
    lacking = result(None, params={"level": "grey"}, status=Status.NOT_MEASURED, finding="needs grey")
    page = read(result(params={"level": "white"}), lacking)
    assert "1.2 Tint ○ not measured" in page.text
    assert ["1.2", "Tint 1 of 2 cases needed", "needs grey"] in page.rows


def test_uncertainty_and_conformity_stand_beside_the_value():
    page = read(result(3.912, uncertainty={"value": 0.1234}, conformity=0.923), uncertainty="U has k = 2.")
    assert ["3.91 ΔE00", "0.12", "≤ 4", "+0.09", "92.3 %", "✓ pass"] in page.rows
    assert "U has k = 2." in page.text
    assert "No value has a known uncertainty" not in page.text
    assert "No value has a known uncertainty" in first_page(read(result()))


def test_what_moved_from_the_baseline_is_listed_and_so_is_what_is_gone():
    gone = result(None, None, "house.old", status=Status.NOT_MEASURED, baseline=7.0)
    page = read(result(1.25, baseline=1.0), result(2.0, requirement="house.still", baseline=2.0), gone)
    assert "3 values compared, 2 changed" in page.text
    assert ["1.2", "Tint", "1.00 ΔE00", "1.25 ΔE00", "+0.250", "✓ pass"] in page.rows
    assert ["1.2", "Old", "7.00 ΔE00", "–", "–", "○ not measured"] in page.rows


def test_grades_show_what_is_met_cited_or_without_a_limit():
    grades = [
        Check("gold", False, 3.0, "", below(1, source="a brochure")),
        Check("silver", True, 3.0, "", below(4)),
    ]
    results = [
        result(3.0, below(4), grades=grades, no_limit_for=["bronze"]),
        result(3.0, below(4), "house.partial", grades=grades, status=Status.INDICATIVE),
    ]
    standard = StandardRecord("house", "House", claimed=True, grades=["gold", "silver", "bronze"])
    page = read(*results, verdict="silver", standards=[standard])
    assert ["1.2", "Tint", "✕ not met †", "✓ met", "no limit on file"] in page.rows
    assert ["1.2", "Partial", "○ not known †", "○ not known", "–"] in page.rows
    assert ["gold", "3.00 ΔE00", "< 1", "a brochure", "✕ not met"] in page.rows


def test_a_limit_on_another_figure_than_the_value_says_so():
    grades = [Check("gold", True, 1.23, "", above(1.01))]
    page = read(result(122.8, above(1.01), unit="cd/m²", margin=0.22, grades=grades))
    assert ["122.8 cd/m²", "> 1.01, on 1.23", "+0.22", "✓ pass"] in page.rows


def test_a_lower_bound_is_not_given_as_a_value():
    assert "≥ 5000:1" in read(result(5000.0, at_least(200), unit=":1", lower_bound=True)).text


def test_all_that_the_record_says_reaches_the_page():
    def said(name):
        words.append(text := f"Said of {name} {len(words)}.")
        return text

    words = []
    results = [
        result(
            rule=said("rule"),
            notes=[said("note")],
            deviations=[said("deviation") for _ in range(5)],
            details={said("detail"): Detail(said("detail"))},
            checks=[Check(said("check"), True, note=said("check"))],
            own_limits=[Check("own limit:", True, 1.0, "", at_most(2), note=said("own limit"))],
        ),
        result(requirement="house.a", status=Status.INDICATIVE, finding=f"1; indicative: {said('reason')}"),
        result(None, None, "house.b", status=Status.PASS, attested=True, finding=said("attestation")),
        result(None, None, "house.c", status=Status.ERROR, finding=said("error")),
        result(None, None, "house.d", status=Status.NOT_APPLICABLE, finding=said("exemption")),
        result(None, None, "house.e", status=Status.NOT_MEASURED, finding=said("need")),
    ]
    text = read(
        *results,
        standards=[
            StandardRecord("house", "House", remarks=[said("verdict")], open_points={"a": said("point")})
        ],
        problems=[said("problem")],
        warnings=[said("warning") for _ in range(5)],
        sources=[
            Source(said("source"), assumptions=(said("assumption"),), corrections=(said("correction"),))
        ],
        inputs=[InputRecord(said("input"), said("hash"))],
        deselected=[said("selection")],
        decision_rule=said("rule"),
        display={"settings": {"mode": said("setting")}},
    ).text
    assert [each for each in [*words, "pytest-display 9.8.7"] if each not in text] == []


def test_a_missed_condition_is_a_deviation_on_the_first_page():
    missed = result(5.0, binding=False, condition=True, finding="the room was lit")
    assert "1.2 Tint: the room was lit" in first_page(read(missed))


def test_a_run_without_results_shows_its_problem_and_no_pass():
    page = read(verdict=None, standards=[], display={}, problems=["dut.yaml: no such file"], exit_code=4)
    assert re.search("No results.*No verdict.*dut.yaml: no such file", first_page(page))
    assert "✓" not in page.text


def everywhere(text):
    exhibits = [
        Plot(text, Axis(text), Axis(text), [Series(text, [0, 1], [0, 1], names=[text])], caption=text),
        ScreenMap(text, [(0.1, 0.1)], [1.0], text, 1.5, names=[text]),
        Table(text, [text], [[text]]),
    ]
    each = result(text, None, params={"colour": text}, unit=text, notes=[text], exhibits=exhibits)
    lab = dict.fromkeys(("name", "report_number", "tested_by"), text)
    return record(each, display={"model": text, "serial": text}, lab=lab, problems=[text], simulated=True)


def test_users_text_stays_text():
    page = Page(render_report(everywhere(AWKWARD)))
    assert (page.count("script"), page.count("style")) == (0, 1)
    assert page.text.count(AWKWARD) >= 12
    assert "could not be drawn" not in page.text


@pytest.fixture(scope="module")
def elements():
    return {tag for tag, _ in Page(render_report(everywhere("a"))).tags}


@settings(max_examples=12)
@given(st.text(st.characters(codec=None, exclude_categories=()) | st.sampled_from("<>\"'&$\\\n\0\u202e")))
def test_no_text_changes_the_elements_of_the_page(elements, text):
    html = render_report(everywhere(f"a{text}b"))
    assert {tag for tag, _ in Page(html).tags} <= elements
    assert not re.search(r"[\x00-\x08\x0b-\x1f\u202e]|could not be drawn", html.encode().decode())


def test_a_logo_is_shown_only_from_the_record_itself():
    inline = record(result(), logo="data:image/png;base64,AAAA")
    assert Page(render_report(inline)).values_of("src") == [inline.logo]
    assert Page(render_report(replace(inline, logo="https://example.org/a.png"))).values_of("src") == []
