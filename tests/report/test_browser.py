"""The page in real Chromium."""

import re
import subprocess
from dataclasses import replace
from html import escape

import pytest

from pytest_display.model.exhibits import Axis, Plot, PolarMap, Series, Table
from pytest_display.report.page import render_report

from .records import result

MODEL = '"}</style> $x$ \\'
FIGURES = 9


@pytest.fixture(scope="module")
def html(proofing):
    def exhibit(n):
        top, bottom = f"Top{n}.", f"Bottom{n}."
        return (
            Plot(top, Axis("x"), Axis("y"), [Series("", [0, 1], [0, 1])], equal=True, caption=bottom),
            PolarMap(top, [10], [0], [1.0], "%", [True], caption=bottom),
            Table(top, ["Row"], [["wide " * 15]] * 12, caption=bottom),
        )[n % 3]

    own = result(exhibits=[exhibit(n) for n in range(FIGURES)], notes=["W" * 300])
    display = proofing.display | {"model": MODEL}
    return render_report(replace(proofing, results=[*proofing.results, own], display=display))


@pytest.fixture
def chromium(system_tool, tmp_path):
    def run(page, *options):
        (tmp_path / "page.html").write_text(page, encoding="utf-8")
        quiet = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
        command = [system_tool("chromium", "chromium"), *quiet, f"--user-data-dir={tmp_path / 'profile'}"]
        command += [*options, (tmp_path / "page.html").as_uri()]
        return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()

    return run


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_it_prints_with_numbered_marked_pages_and_no_split_figure(
    html, chromium, system_tool, tmp_path, paper
):
    # The page's own security policy turns scripts off.
    assert "default-src 'none'; style-src 'unsafe-inline'; img-src data:\"" in html
    pdf = tmp_path / "page.pdf"
    chromium(
        html.replace("<style>", f"<style>@page {{ size: {paper} }}"),
        f"--print-to-pdf={pdf}",
        "--no-pdf-header-footer",
    )
    text = subprocess.check_output([system_tool("pdftotext", "poppler-utils"), "-layout", pdf, "-"]).decode()
    pages = ["".join(page.split()) for page in text.split("\f")[:-1]]

    assert all(words in pages[0] for words in ("ClassB", "Smallestmargins".upper(), "Approvedby"))
    assert "Contentsandresults" in pages[1]
    for number, page in enumerate(pages, 1):
        assert f"Page{number}of{len(pages)}" in page
        assert "SIMULATED:thissaysnothingofarealdisplay" in page
        assert f"TR-117·{MODEL.replace(' ', '')}·serial0042" in page
        assert set(re.findall(r"Top(\d+)\.", page)) == set(re.findall(r"Bottom(\d+)\.", page))
    assert len(re.findall(r"Top\d+\.", "".join(pages))) == FIGURES


def test_it_fits_a_phone(html, chromium):
    """The report runs no script in its frame. Only the page round it does, to measure it."""
    measure = "r = this.contentDocument.documentElement; document.title = [r.scrollWidth, r.clientWidth]"
    frame = f'<iframe sandbox="allow-same-origin" width="360" onload="{measure}" srcdoc="{escape(html)}">'
    needed, there = re.search(
        r"<title>(\d+),(\d+)<", chromium(f'<meta charset="utf-8">{frame}', "--dump-dom")
    ).groups()
    assert int(needed) <= int(there) <= 360
