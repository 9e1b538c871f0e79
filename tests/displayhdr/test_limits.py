"""Each limit of each tier, from either side."""

import numpy as np
import pytest

from tests.displayhdr.tables import (
    FLASHES,
    P3_AT_1000,
    SQUARES,
    TIERS,
    WHITE,
    blacks,
    board,
    grey,
    judge,
    number,
    series,
)

# In the order of TIERS.
PEAK = [400, 500, 600, 1000, 1400, 400, 500, 600]
FLASH = [400, 500, 600, 1000, 1400, 250, 300, 350]
SUSTAINED = [320, 320, 350, 600, 900, 250, 300, 350]
CORNER_BLACK = [0.4, 0.1, 0.1, 0.05, 0.02, 0.0005, 0.0005, 0.0005]
CORNER_WHITE = [300, 375, 450, 750, 1050, 300, 375, 450]
STOPS = {50: [11, 11.6, 12, 13, 13.5], 5: [12, 12.6, 13, 14, 14.5]}
COVERAGE = {
    ("1.1", "bt709"): [95, 99, 99, 99, 99, 99, 99, 99],
    ("1.1", "p3"): [None, 90, 90, 90, 95, 90, 90, 90],
    ("1.2", "bt709"): [99] * 8,
    ("1.2", "p3"): [90, 95, 95, 95, 95, 95, 95, 95],
}
FRAMES = [8, 8, 8, 8, 8, 2, 2, 2]
HALF_TIER = [None, 616, 636, 692, 728, None, 616, 636]
XY = {"bt709": [(0.64, 0.33), (0.3, 0.6), (0.15, 0.06)], "p3": [(0.68, 0.32), (0.265, 0.69), (0.15, 0.06)]}
each_tier = pytest.mark.parametrize(("at", "tier"), list(enumerate(TIERS)), ids=TIERS)


def statuses(folder, name, tier, *tables, **keys):
    return [judge(folder, name, table, tier=tier, **keys).status for table in tables]


@each_tier
def test_luminance_must_be_above_its_limit(tmp_path, at, tier):
    def lowest(light, count):
        return [light * 1.01] * (count - 2) + [light, light * 1.01]

    def squares(light):
        return [
            grey(WHITE[number(tier)], y, place, pattern="corners", time_s=3)
            for y, place in zip((2000, light), SQUARES, strict=True)
        ]

    for name, limits, table in (
        ("peak", PEAK, lambda light: series(tier, lowest(light, 30), area=10)),
        ("flash", FLASH, lambda light: series(tier, lowest(light, 5), FLASHES, area=100)),
        ("sustained", SUSTAINED, lambda light: series(tier, lowest(light, 30), area=100)),
        ("corner-white", CORNER_WHITE, squares),
    ):
        assert statuses(tmp_path, name, tier, table(limits[at] + 0.1), table(limits[at])) == ["pass", "fail"]


@each_tier
def test_the_peak_may_vary_by_under_a_tenth(tmp_path, at, tier):
    tables = (series(tier, [2000] * 29 + [highest], area=10) for highest in (2199, 2200))
    assert statuses(tmp_path, "peak-stability", tier, *tables) == ["pass", "fail"]


@each_tier
def test_black_must_be_below_its_limit(tmp_path, at, tier):
    lights = (0.99 * CORNER_BLACK[at], CORNER_BLACK[at])
    tables = (blacks(tier, light, pattern="displayhdr-corners") for light in lights)
    assert statuses(tmp_path, "corner-black", tier, *tables) == ["pass", "fail"]
    tables = (board(tier, light, WHITE[number(tier)], 505, "checkerboard") for light in lights)
    expected = ["pass", "fail"] if "black" in tier else ["not-applicable"] * 2
    assert statuses(tmp_path, "checker-black", tier, *tables) == expected


@each_tier
@pytest.mark.parametrize(("level", "code"), [(50, 451), (5, 254)])
def test_dimming(tmp_path, at, tier, level, code):
    stops = STOPS[level][at % 5]
    tables = (
        series(tier, 2000, area=10) + board(tier, 2000 / 2**each, code, level, f"checker-{level}")
        for each in (stops + 0.01, stops)
    )
    expected = ["not-applicable"] * 2 if "black" in tier else ["pass", "fail"]
    assert statuses(tmp_path, "dimming", tier, *tables, params={"level": level}) == expected


def primaries(space, share, area, total=3000):
    """A triangle inside the space's, with this share of its area in u'v'."""
    x, y = np.transpose(XY[space])
    corners = np.column_stack([4 * x, 9 * y]) / (3 - 2 * x + 12 * y)[:, None]
    corners = corners.mean(axis=0) + np.sqrt(share) * (corners - corners.mean(axis=0))
    return [
        {"rgb": rgb, "u'": u, "v'": v, "Y": total * part, "area": area}
        for rgb, (u, v), part in zip(P3_AT_1000, corners, (0.25, 0.625, 0.125), strict=True)
    ]


@each_tier
@pytest.mark.parametrize(("edition", "space"), COVERAGE)
def test_coverage_may_equal_its_limit(tmp_path, at, tier, edition, space):
    limit, area = COVERAGE[edition, space][at], 100 if at % 2 else {"1.1": 10, "1.2": 8}[edition]
    keys = {"claim": {"peak_cd_m2": 1000, "edition": edition}, "params": {"space": space, "area": area}}
    tables = (primaries(space, ((limit or 50) - less) / 100, area) for less in (0, 0.01))
    expected = ["pass", "fail"] if limit else ["reported"] * 2
    assert statuses(tmp_path, "gamut", tier, *tables, **keys) == expected


@each_tier
def test_the_sum_of_the_primaries_may_equal_its_limit(tmp_path, at, tier):
    for area, limit in ((10, PEAK[at]), (100, SUSTAINED[at])):
        tables = (primaries("p3", 1, area, total) for total in (limit, limit - 0.1))
        keys = {"claim": {"peak_cd_m2": 1000}, "params": {"area": area}}
        assert statuses(tmp_path, "colour-luminance", tier, *tables, **keys) == ["pass", "fail"]


def pq(level):
    power = level ** (32 / 2523)
    return 10_000 * ((power - 3424 / 4096) / (2413 / 128 - 2392 / 128 * power)) ** (16384 / 2610)


@each_tier
def test_tracking(tmp_path, at, tier):
    """A grey's ΔE ITP is 720 times its error in PQ."""
    limits = {256: 20, 340: 20, 452: 15, 520: 15, 592: 15} | ({HALF_TIER[at]: 15} if HALF_TIER[at] else {})
    for more, status in ((-0.02, "pass"), (0.02, "fail")):
        rows = [
            grey(code, pq(code / 1023 + (-1) ** at * (limit + more) / 720), area=10, time_s=2)
            for code, limit in limits.items()
        ]
        record = judge(tmp_path, "tracking", rows, tier=tier, whole=True)
        assert {r.params["code"]: r.status for r in record.results} == dict.fromkeys(limits, status)


@each_tier
def test_what_is_declared_or_entered(tmp_path, at, tier):
    attested = {"displayhdr.declared": "pass"}
    found = [
        judge(tmp_path, "declared", tier=tier, claim={"peak_cd_m2": peak}, attested=attested).status
        for peak in (PEAK[at], PEAK[at] - 1)
    ]
    found += [
        judge(tmp_path, "rise-time", tier=tier, claim={"rise_time": {"ms": ms}}).status
        for ms in (FRAMES[at] * 1000 / 60, FRAMES[at] * 1000 / 60 + 0.1)
    ]
    assert found == ["pass", "fail"] * 2


@pytest.mark.parametrize(
    ("tier", "section", "key", "good", "bad"),
    [
        (600, "room", "temperature_c", [15, 20], [14.9, 20]),
        (600, "room", "temperature_c", [20, 30], [20, 30.1]),
        (600, "room", "warm_up_min", 30, 29),
        (600, "room", "dark", True, False),
        (600, "meter", "accuracy_percent", 2, 2.1),
        (600, "meter", "accuracy_xy", 0.003, 0.0031),
        (600, "meter", "floor", 0.05, 0.051),
        ("true-black-400", "meter", "floor", 0.0005, 0.0006),
        (600, "display", "range", "full", "narrow"),
    ],
)
def test_an_attestation_hides_no_missed_condition(tmp_path, tier, section, key, good, bad):
    keys = {"tier": tier, "attested": {"displayhdr.conditions": "pass"}}
    found = [judge(tmp_path, "conditions", **{section: {key: each}}, **keys).status for each in (good, bad)]
    assert found == ["pass", "fail"]


def test_the_worked_values(tmp_path):
    rows = series(1000, [1040, 1060] * 15, area=10)
    rows += board(1000, 0.1, 450, 50.2, "checker-50") + board(1000, 0.1, 253, 5.03, "checker-5")
    results = judge(tmp_path, "dimming", rows, tier=1000, whole=True).results
    assert [(r.status, round(r.value, 2)) for r in results] == [("pass", 13.36), ("fail", 13.36)]
    for share, status in ((0.805, "fail"), (0.815, "pass"), (1.225, "pass"), (1.235, "fail")):
        row = grey(520, 100.23 * share, area=10, time_s=1)
        assert judge(tmp_path, "tracking", [row], params={"code": 520}).status == status
    details = judge(tmp_path, "declared", tier=1000).details
    assert [details[f"codes of {name}"].value for name in ("red", "green", "blue")] == [
        ", ".join(map(str, rgb)) for rgb in P3_AT_1000
    ]
