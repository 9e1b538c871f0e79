"""Damaged files give readings or our own error, and nothing else. FUZZ_ROUNDS=20000 makes a longer run."""

import os
import random
import re
from contextlib import suppress

import numpy as np
import pytest

from pytest_display.cli import main
from pytest_display.formats.own.table_writer import table_text
from pytest_display.formats.tables.columns import read_number_columns
from pytest_display.formats.tools.lamp import read_lamp
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Signal
from tests.formats import samples

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
BANDS = range(400, 701, 30)
CXF3 = (
    '<c:CxF xmlns:c="a"><c:Object ObjectType="Measurement"><c:ColorCIEXYZ>'
    "<c:X>9</c:X><c:Y>9</c:Y><c:Z>9</c:Z>"
    '</c:ColorCIEXYZ></c:Object><c:Object ObjectType="Target"><c:ColorRGB><c:R>255</c:R><c:G>255</c:G>'
    "<c:B>255</c:B></c:ColorRGB></c:Object></c:CxF>"
)
TI3 = samples.cgats(
    'LUMINANCE_XYZ_CDM2 "190 200 218"\nCREATED "Fri Jan 31 12:00:00 2025"\n'
    "SPECTRAL_START_NM 400\nSPECTRAL_END_NM 700",
    [f"{row} 1 2 3" for row in samples.NORMALISED],
    fields="RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z SPEC_400 SPEC_550 SPEC_700",
)
SEEDS = {
    "table": samples.TABLE,
    "rich table": "Title\nR;G;B;x;y;Lv [fL];time [min];pos_x;pos_y;Date;sweep;bit_depth;range;simulated\n"
    + "255;255;255;0,31;0,33;1.100,5;2;0,1;0,9;31.01.2025 12:00;a;8;full;no\n" * 2,
    "spectral table": f"R,G,B,Y,{','.join(map(str, BANDS))}\n9,9,9,70{',0.001' * len(BANDS)}\n",
    "wide table": "time,elapsed_min,Y_white,Y_black\n"
    + "2025-01-31T12:00,0,250.5,0.5\n2025-01-31T12:02,2,249,0.5\n",
    "lamp": "nm,power\n400,1\n550,2\n700,3\n",
    "ti3": TI3,
    "ccmx": samples.ccmx(np.eye(3)),
    "icc": samples.icc({b"dmdd": b"mluc" + bytes(30), b"targ": b"text" + bytes(4) + TI3.encode()}),
    "packed icc": samples.icc({b"CxF ": samples.packed(CXF3.encode())}),
    "cxf": CXF3,
    "bcs": samples.bcs(),
    "uniformity": samples.uniformity_page(1, 3),
    "report": samples.report_page(),
    "hcfr": samples.HCFR_GREYS,
    "named": "Title\nColour,Level,Y1,Y2\nRed,50%,1,2\n#ff0000,100,3,nan\ngrey 128,5,1,\n",
    "turned": ",White,Red,Green,Blue\nX,1,2,3,4\nY,1,2,3,4\nZ,1,2,3,4\nrun,a,a,b,b\n",
    "matrix": "White luminance\n,A,B,C\n1,5,5,5\n2,5,5,5\n3,5,5,5\n",
    "by colour": ",Luminance,,\nTime,Red,Green,Blue\n0:00:00,3,9,1\n0:05:00,3,9,1\n",
    "pacsDisplay": "# lumResponse\n# 5 #ff0000\n1 0.5 #000000 1 1 0 0.3 0.3\n2 99 #ffffff 2 1 0 0.3 0.3\n",
    "dcmtk": "# a\nmax 255\namb 1\n0 0.5\n255 99\n",
    "ods": samples.opendocument(samples.TABLE_ROWS, ["A2:A3"]),
    "xlsx": samples.workbook(a=samples.TABLE_ROWS),
}
PIECES = [
    b"",
    b"0",
    b"-1",
    b"1e308",
    b"1e-320",
    b"9" * 400,
    b"nan",
    b"\xff\xfe",
    b"\0",
    "٣²".encode(),
    b"Y",
    b"x",
]
PIECES += [bytes([byte]) for byte in b"\n\r\"',;.:\t <>[]{}#%"]


def mutated(content, chance):
    for _ in range(chance.choice([1, 1, 2, 4])):
        pattern = chance.choice([rb"[\w.]+", rb"[\d.]+", rb"[^\n]*\n", rb"(?s)."])
        spans = [found.span() for found in re.finditer(pattern, content)] or [(0, 0)]
        (start, end), other = chance.choice(spans), chance.choice(spans)
        piece = chance.choice([*chance.sample(PIECES, 3), b"", content[slice(*other)], chance.randbytes(1)])
        content = (
            content[: chance.choice([start, start, end])] + piece + content[end:] * (chance.random() > 0.05)
        )
    return content


def try_damaged(folder, content, name):
    chance = random.Random(name)
    for _ in range(ROUNDS):
        signal = chance.choice([None, Signal(10)])
        with suppress(InputError):
            data = samples.read(folder, mutated(content, chance), signal)
            assert all(np.isfinite(sweep.xyz[:, 1]).all() and len(sweep) for sweep in data.sweeps)
            assert table_text(data)
        with suppress(InputError):
            chance.choice([read_lamp, read_number_columns])(folder / "data")
        if chance.random() < 0.2:
            words = chance.choice([["inspect"], ["convert", "--force"]])
            output = [str(folder / "out.ti3")] * (len(words) - 1)
            assert main([*words, str(folder / "data"), *output]) in (0, 4)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", SEEDS)
def test_our_samples(tmp_path, name):
    seed = SEEDS[name]
    try_damaged(tmp_path, seed.encode() if isinstance(seed, str) else seed, name)


def test_an_old_workbook(tmp_path, shared):
    try_damaged(tmp_path, (shared / "measurements/hcfr/nintendo-3ds-top.xls").read_bytes(), "xls")
