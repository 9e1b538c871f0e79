"""Small files of each format, and ways to read them."""

import io
import struct
import zipfile
import zlib

import openpyxl
import pytest
from openpyxl.utils import range_boundaries

from pytest_display.formats.readers import read_data
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.errors import InputError

RGB = [[255, 255, 255], [0, 0, 0], [255, 0, 0]]
XYZ = [[1095.5, 1150.25, 1250.75], [0.125, 0.1, 0.25], [480.0, 247.5, 22.5]]
TABLE = "R,G,B,X,Y,Z\n255,255,255,1095.5,1150.25,1250.75\n0,0,0,0.125,0.1,0.25\n255,0,0,480,247.5,22.5\n"
NORMALISED = ("100 100 100 95 100 109", "0 0 0 0.1 0.1 0.1", "50.1961 0 0 9 4.5 0.5")


def read(folder, content, signal=None, name="data", **entry):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_data(DataEntry.model_validate({"file": name, **entry}), folder, signal)


def sweep(folder, content, signal=None, **entry):
    (only,) = read(folder, content, signal, **entry).sweeps
    return only


def refusal(folder, content, signal=None, **entry):
    with pytest.raises(InputError) as caught:
        read(folder, content, signal, **entry)
    return str(caught.value)


def cgats(header="", rows=NORMALISED, kind="CTI3", fields="RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z"):
    lines = [kind, header, "BEGIN_DATA_FORMAT", fields, "END_DATA_FORMAT", f"NUMBER_OF_SETS {len(rows)}"]
    return "\n".join([*lines, "BEGIN_DATA", *rows, "END_DATA", ""])


def ccmx(matrix):
    return cgats("", [" ".join(map(str, row)) for row in matrix], "CCMX", "XYZ_X XYZ_Y XYZ_Z")


def icc(tags, device=b"mntr"):
    offset, table, body = 132 + 12 * len(tags), b"", b""
    for signature, content in tags.items():
        table += struct.pack(">4sII", signature, offset + len(body), len(content))
        body += content
    return (bytes(12) + device + bytes(20) + b"acsp").ljust(128, b"\0") + len(tags).to_bytes(4) + table + body


def packed(xml):
    return b"ZXML" + bytes(8) + zlib.compress(xml)


def bcs(rgb=RGB, xyz=XYZ):
    patches = "".join(
        f'<patch frame="{n}">\n'
        f"<stimuli><red>{r / 255}</red><green>{g / 255}</green><blue>{b / 255}</blue></stimuli>"
        f"<results><XYZ><X>{x}</X><Y>{y}</Y><Z>{z}</Z></XYZ></results></patch>\n"
        for n, ((r, g, b), (x, y, z)) in enumerate(zip(rgb, xyz, strict=True))
    )
    return (
        '<?xml version="1.0" encoding="UTF-8" ?>\n<builder_color_space name="a" version="2">\n'
        f'<data frames="{len(rgb)}">\n{patches}</data></builder_color_space>\n'
    )


def uniformity_page(rows, columns):
    """Y tells each reading's cell and level."""
    results = {
        cell: [{"CDT": 6500, "XYZ": [1.0, 1000 - 200 * level + cell, 2.0], "CPT": 6400} for level in range(4)]
        for cell in reversed(range(rows * columns))
    }
    return (
        "<!DOCTYPE html>\n<html><head><title>Uniformity Check 3.9 — Proof 27 @ 0, 0, 1920x1080 — "
        "2025-01-31 14:05:00</title><script>var results = []; function f(rows, cols) {}\n"
        f"var rows = {rows}, cols = {columns}, results = {results!r}, locus = 'Daylight';"
        "</script></head></html>"
    )


def report_page(title="Measurement Report"):
    def field(name, value):
        return f'<input type="hidden" name="FF_{name}" value="{value.replace(chr(34), "&quot;")}" />\n'

    return (
        f"<!DOCTYPE html>\n<html><head><title>{title} 3.9</title></head><body>\n"
        + field("display", "Proof &amp; 27 @ 0, 0, 1920x1080")
        + field("correction_matrix", "Spectral: OLED")
        + field("data_ref", cgats('LUMINANCE_XYZ_CDM2 "76 80 87"'))
        + field("data_in", cgats('LUMINANCE_XYZ_CDM2 "190 200 218"'))
        + "</body></html>"
    )


def hcfr_sheet(*rows):
    return "".join(";".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows)


HCFR_GREYS = hcfr_sheet(
    ["Measure", 0, 1, 2],
    ["% White", "0.000000", "50.228310", "100.000000"],
    ["X", 0.1, 20.5, 95.5],
    ["Y", 0.1, 21.5, 100.5],
    ["Z", 0.1, 23.5, 108.5],
    ["R", 7, 7, 7],
)


def workbook(merged=(), /, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def opendocument(rows, merged=()):
    """As LibreOffice saves it, with a million empty rows at the end."""
    spans = {
        (top, left): f'table:number-rows-spanned="{bottom - top + 1}" '
        f'table:number-columns-spanned="{right - left + 1}"'
        for left, top, right, bottom in map(range_boundaries, merged)
    }

    def cell(value, place):
        is_number = str(value).replace(".", "").isdecimal()
        typed = f'office:value-type="float" office:value="{value}"' if is_number else ""
        note = "<office:annotation><text:p>a note</text:p></office:annotation>"
        start = f"<table:table-cell {typed} {spans.get(place, '')}>"
        return f"{start}{note}<text:p>{value}</text:p></table:table-cell>"

    body = "".join(
        f"<table:table-row>{''.join(cell(v, (line, n)) for n, v in enumerate(row, 1))}</table:table-row>"
        for line, row in enumerate(rows, 1)
    )
    end = '<table:table-cell table:number-columns-repeated="16384"/>'
    body += f'<table:table-row table:number-rows-repeated="1048000">{end}</table:table-row>'
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("content.xml", f'<table:table table:name="a">{body}</table:table>')
    return content.getvalue()


TABLE_ROWS = [list("RGBXYZ"), *(codes + colour for codes, colour in zip(RGB, XYZ, strict=True))]
