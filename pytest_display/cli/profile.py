"""``pytest-display profile``: an ICC profile from a run's IEC 61966-5 results."""

from __future__ import annotations

import argparse
from itertools import product
from pathlib import Path

import numpy as np

from pytest_display.colour_model import ColourModel
from pytest_display.metrics.characterisation import linearise
from pytest_display.metrics.colorimetry import delta_e00
from pytest_display.model.errors import Exit, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RUN", help="a run's folder, or its results.json")
    parser.add_argument("output", type=Path, metavar="OUTPUT", help="ends in .icc or .icm")
    parser.add_argument("--force", action="store_true", help="replace OUTPUT if it exists")


def run(options: argparse.Namespace) -> int:
    output: Path = options.output
    if output.suffix.lower() not in (".icc", ".icm") or output.is_dir() or not output.parent.is_dir():
        remedy = "Name a file in an existing folder, and end it in .icc or .icm."
        raise InputError("this is no name for a profile", remedy=remedy, file=output)
    if output.exists() and not options.force:
        raise InputError("this file exists", remedy="Give another name, or --force.", file=output)
    model = ColourModel.load(options.results)
    model.write_icc(output)

    levels = np.array(list(product(np.linspace(0, 1, 9), repeat=3)))
    whole = model.predict(model.signal.codes(levels), relative=True)
    lost = delta_e00(linearise(levels, model.curves) @ model.s.T, whole, white=model.s.sum(axis=1))
    print(
        f"Wrote {output}.\nA matrix/curve profile cannot hold the inter-channel matrix T. Without it, colours"
        f" differ from the whole model by ΔE00 {lost.mean():.2f} on average, and {lost.max():.2f} at worst."
    )
    if model.signal.range == "narrow":
        print(f"The profile's range is black to white: codes {model.signal.black} to {model.signal.white}.")
    if model.indicative:
        print("Indicative: the readings followed IEC 61966-5 only in part.")
    if model.simulated:
        print("SIMULATED: this says nothing of a real display.")
    return Exit.MET
