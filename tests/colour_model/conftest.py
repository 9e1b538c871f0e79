import pytest

from pytest_display.colour_model import ColourModel
from pytest_display.formats.results import results_text
from tests.harness import judge_tables
from tests.iec61966_5.panel import chart, example_tables


@pytest.fixture(scope="session")
def run_of(tmp_path_factory):
    """Judges tables, and gives the folder that holds their results."""

    def run(*tables, only="iec61966-5.*", **sections):
        folder = tmp_path_factory.mktemp("run")
        record = judge_tables(folder, *tables, only=only, **sections)
        (folder / "results.json").write_text(results_text(record), encoding="utf-8")
        return folder

    return run


@pytest.fixture(scope="session")
def known_run(run_of):
    return run_of(chart(10), display={"bit_depth": 10})


@pytest.fixture(scope="session")
def known(known_run):
    return ColourModel.load(known_run)


@pytest.fixture(scope="session")
def example(run_of, shared):
    return ColourModel.load(run_of(*example_tables(shared)))
