"""Grey series from published figures, and ways to judge them."""

import numpy as np

from tests.harness import judge_tables, result_of

LEVELS = range(0, 256, 15)
# DCMTK's dcmdspfn for 1 to 350 cd/m².
IDEAL = np.array(
    [1.000, 2.062, 3.665, 5.944, 9.069, 13.252, 18.752, 25.895, 35.084, 46.820, 61.726,
     80.573, 104.322, 134.164, 171.582, 218.415, 276.957, 350.057]
)  # fmt: skip
# DICOM PS3.17, PPP.3.1, whose Lamb is 0.408.
EXAMPLE = np.array(
    [0.64, 2.03, 4.17, 7.11, 11.12, 16.75, 24.07, 33.67, 46.24, 63.12, 83.94, 110.6,
     144.9, 190.1, 246.3, 317.8, 406.4, 520.9]
)  # fmt: skip


def greys(luminances=IDEAL, codes=LEVELS, **columns):
    return [{"rgb": (code,) * 3, "Y": float(y), **columns} for code, y in zip(codes, luminances, strict=True)]


def run(folder, *tables, ambient=0, claim=None, **sections):
    return judge_tables(
        folder, *tables, standards={"dicom": {"ambient_cd_m2": ambient} | (claim or {})}, **sections
    )


def judged(folder, name, *tables, **more):
    return result_of(run(folder, *tables, only=f"dicom.{name}", **more), f"dicom.{name}")


def signed(folder, *tables, **more):
    return judged(folder, "contrast-response", *tables, **more).details["signed error"].value
