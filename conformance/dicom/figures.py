"""The grey scale against its target, and the maps of uniformity."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display import CENTRE, Array, Axis, Display, Evidence, Limit, Plot, ScreenMap, Series, Table

from .curve import Response, contrast


def response(judged: Response, every: Response, limit: Limit | None) -> Iterator[Plot | Table]:
    """``every`` has the levels between the 18 too."""
    curves = [
        Series("target", every.codes, every.target, "guide"),
        Series("measured", judged.codes, judged.luminance, "points"),
    ]
    if len(every.codes) > len(judged.codes):
        curves.append(Series(f"all {len(every.codes)} levels", every.codes, every.luminance))
    caption = "With the room's light. The target runs from the display's own black to its white."
    yield Plot("Luminance response", Axis("Code"), Axis("L′, cd/m²", log=True), curves, caption=caption)

    jnds, middles = np.diff(judged.indices), (judged.indices[1:] + judged.indices[:-1]) / 2
    aim, found = contrast(judged.target) / jnds, contrast(judged.luminance) / jnds
    steps = [Series("target", middles, aim, "guide"), Series("measured", middles, found, "points")]
    caption = "DICOM sets no tolerance. A limits file or a named set draws its band here."
    if limit and limit.high is not None:
        # One series with a gap in it, so that both edges look alike.
        edges = np.concatenate([aim * (1 + limit.high / 100), [np.nan], aim * (1 - limit.high / 100)])
        steps.append(Series(f"limit ±{limit.high:g} %", [*middles, np.nan, *middles], edges, "limit"))
        caption = "Each step is drawn at its middle, and must lie inside the band."
    contrast_axis = Axis("dL/L per JND", log=bool((found > 0).all()))
    yield Plot("Contrast response", Axis("JND index"), contrast_axis, steps, caption=caption)

    levels = np.column_stack([judged.codes, judged.luminance, judged.target, judged.indices]).tolist()
    into = [[None] * 3, *np.column_stack([found, aim, 100 * judged.errors]).tolist()]
    yield Table(
        "The levels that are judged",
        ["Code", "L′, cd/m²", "Target, cd/m²", "Target JND", "dL/L per JND", "Its target", "Error, %"],
        [level + step for level, step in zip(levels, into, strict=True)],
        [0, 3, 3, 1, 6, 6, 2],
        "The last three columns are of the step up from the level before.",
    )


def lum_fit(codes: Array, jnds: Array, fits: list[Array]) -> Plot:
    lines = [Series(f"order {order}", codes, fit) for order, fit in enumerate(fits)]
    return Plot(
        "JNDs in each step", Axis("Code"), Axis("JND"), [Series("measured", codes, jnds, "points"), *lines]
    )


def white_point(greys: Evidence, distances: Array, limit: Limit | None) -> Plot:
    series = [Series("", greys.rgb[:, 0], distances, "marked")]
    return Plot("Distance from D65", Axis("Code"), Axis("Δu′v′"), series, limit)


def screen_map(name: str, places: Evidence, seen: Array, display: Display) -> ScreenMap:
    return ScreenMap(f"L′ at {name}", [CENTRE, *places.position.tolist()], seen, "cd/m²", display.aspect)
