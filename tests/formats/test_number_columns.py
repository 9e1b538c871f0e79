import pytest

from pytest_display.formats.tables.columns import read_number_columns
from pytest_display.formats.tools.lamp import read_lamp
from pytest_display.model.errors import InputError


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "trace").write_bytes(text.encode(encoding))
        return tmp_path / "trace"

    return write


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Model,Scope 2\nRecord Length,2\n\nTIME,CH1\n-1e-3,0.5\n0,1.25\n", ["TIME", "CH1"]),
        ("Zeit;Kanal A\n(ms);(V)\n\n-0,001;0,5\n0;1,25\n", ["Zeit (ms)", "Kanal A (V)"]),
        ("Record Length,2,,-0.001,0.5,\n,,,0,1.25,\n", ["", ""]),
        ("# t v\n  -0.001   0.5\n  0   1.25\n", None),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_traces(file, text, names, encoding):
    found, columns = read_number_columns(file(text, encoding))
    assert [column.tolist() for column in columns] == [[-0.001, 0], [0.5, 1.25]]
    assert names is None or found == names


def test_a_single_column(file):
    names, (column,) = read_number_columns(file("Level\n0.5\n1.25\n"))
    assert (names, column.tolist()) == (["Level"], [0.5, 1.25])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t,v\n0,1\n1,ERR\n2,1\n", "line 3: 'ERR' under 'v'"),
        ("t,v\n0,ERR\n1,1\n2,1\n", "line 2: 'ERR' under 'v'"),
        ("t,v\n0,1\n1,1\n2", "line 4: the empty cell"),
        ("no,numbers\n", "no table of numbers"),
    ],
)
def test_bad_traces(file, text, words):
    with pytest.raises(InputError, match=words):
        read_number_columns(file(text))


def test_a_lamp_from_two_columns_in_either_order(file):
    lamp = read_lamp(file("nm;power\n700;3,5\n550;2\n400;1\n"))
    assert (lamp.wavelengths.tolist(), lamp.values.tolist()) == ([400, 550, 700], [1, 2, 3.5])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.4,1\n0.55,1\n0.7,1\n", "in nm"),
        ("400,1,1\n550,1,1\n700,1,1\n", "holds 2 spectra"),
        ("400,0\n550,0\n700,0\n", "no light"),
    ],
)
def test_bad_lamps(file, text, words):
    with pytest.raises(InputError, match=words):
        read_lamp(file(text))
