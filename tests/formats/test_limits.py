"""Each limit from both sides. The large ones are lowered, to keep the files small."""

import io
import zipfile

import pytest

from pytest_display.formats.own import journal
from pytest_display.formats.syntax import cgats as cgats_module
from pytest_display.formats.syntax import grid, sheet, text, xml_file
from pytest_display.formats.syntax import workbook as workbook_module
from pytest_display.formats.tables import table, table_cells
from pytest_display.formats.tools import icc as icc_module
from pytest_display.formats.tools import words as word_files
from pytest_display.model.errors import InputError
from tests.formats.samples import TABLE, TABLE_ROWS, bcs, cgats, icc, packed, read, refusal, workbook

LONG_TABLE = "R,G,B,Y,note\n" + f"9,9,9,1,{'n' * 1100}\n" * 999
CXF = (
    b"<CxF><Color><ColorSpaceEmissiveCIEXYZ><X>9</X><Y>9</Y><Z>9</Z></ColorSpaceEmissiveCIEXYZ>"
    b"<ColorSpaceRGB><Red>1</Red><Green>1</Green><Blue>1</Blue></ColorSpaceRGB></Color></CxF>"
).ljust(5000)
BOOK = workbook(a=TABLE_ROWS)
PARTS = zipfile.ZipFile(io.BytesIO(BOOK)).infolist()
# The module, the limit's name, the least value that admits the file, and the file.
LIMITS = [
    (text, "MOST_LINES", 1000, LONG_TABLE),
    (sheet, "MOST_CELLS", 24, TABLE),
    (sheet, "MOST_COLUMNS", 6, TABLE),
    (table, "MOST_SWEEPS", 2, "R,G,B,Y,sweep\n9,9,9,1,a\n9,9,9,1,b\n"),
    (table_cells, "LONGEST_LABEL", 5, "R,G,B,Y,pattern\n9,9,9,1,ebu-1\n"),
    (cgats_module, "MOST_LINES", 11, cgats()),
    (cgats_module, "MOST_VALUES", 24, cgats()),
    (cgats_module, "MOST_FIELDS", 6, cgats()),
    (cgats_module, "MOST_HEADER_LINES", 7, cgats()),
    (xml_file, "DEEPEST", 6, bcs()),
    (xml_file, "MOST_TAGS", bcs().count("<"), bcs()),
    (xml_file, "LARGEST_XML", len(bcs()), bcs()),
    (icc_module, "LARGEST_XML", len(CXF), icc({b"CxF ": packed(CXF)})),
    (icc_module, "MOST_TAGS", 1, icc({b"CxF ": packed(CXF)})),
    (grid, "MOST_CHARACTERS", 68, BOOK),
    (word_files, "MOST_LINES", 2, "max 255\n0 1\n"),
    (word_files, "LARGEST", 12, "max 255\n0 1\n"),
    (grid, "MOST_CELLS", 24, BOOK),
    (workbook_module, "MOST_PARTS", len(PARTS), BOOK),
    (workbook_module, "LARGEST_UNPACKED", sum(part.file_size for part in PARTS), BOOK),
]


@pytest.mark.parametrize(
    ("module", "name", "least", "content"), LIMITS, ids=[f"{row[0].__name__}.{row[1]}" for row in LIMITS]
)
def test_limit(tmp_path, monkeypatch, module, name, least, content):
    monkeypatch.setattr(module, name, least)
    assert read(tmp_path, content).sweeps
    monkeypatch.setattr(module, name, least - 1)
    assert "limit of" in refusal(tmp_path, content)


def test_the_size_of_a_file(tmp_path):
    (tmp_path / "a").write_bytes(b"12345")
    assert text.InputFile.open(tmp_path / "a", 5).text == "12345"
    with pytest.raises(InputError, match="larger than the limit"):
        text.InputFile.open(tmp_path / "a", 4)


def test_the_length_of_a_line(tmp_path):
    assert read(tmp_path, TABLE + " " * (text.LONGEST_LINE - 1) + "\n").sweeps
    assert "line 5: a line is longer" in refusal(tmp_path, TABLE + " " * (text.LONGEST_LINE + 1) + "\n")


def test_how_far_down_the_header_may_stand(tmp_path):
    assert read(tmp_path, "title\n" * (sheet.DEEPEST_HEADER - 1) + TABLE).sweeps
    assert "needs a header" in refusal(tmp_path, "title\n" * sheet.DEEPEST_HEADER + TABLE)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b" " * (5 << 20), "100 times its size"), (b"<!DOCTYPE a []><a/>", "entities")],
    ids=["bomb", "dtd"],
)
def test_a_workbook_is_looked_at_before_it_is_opened(tmp_path, content, words):
    archive = io.BytesIO(BOOK)
    with zipfile.ZipFile(archive, "a", zipfile.ZIP_DEFLATED) as parts:
        parts.writestr("xl/more.xml", content)
    assert words in refusal(tmp_path, archive.getvalue())


def test_the_texts_and_lists_of_a_recording(tmp_path, monkeypatch):
    content = '{"kind": "run", "format": 1, "display": {"bit_depth": 8, "range": "full"}, "a": ["b"]}\n'
    monkeypatch.setattr(journal, "MOST_TEXTS", 6)
    assert read(tmp_path, content).display
    monkeypatch.setattr(journal, "MOST_TEXTS", 5)
    assert "limit of" in refusal(tmp_path, content)
