import math

import numpy as np
import pytest

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.ambient import daylight, has_lines
from pytest_display.metrics.spectral import illuminant
from tests.iec62715_5_1.ideal import BLACK, COLOURS, ID, WHITE, column, detail, judged, own_light, windows

SCENES = {"tv-room": (60, 40), "office": (300, 200), "daylight": (15_000, 65_000)}
RHO, R, STANDARD = 0.05, 0.004, 0.97
CLAIM = {"white_standard": {"diffuse": STANDARD, "directed": STANDARD}, "illuminant": "A"}
OFFICE = {"scene": "office"}
IN_SPHERE, AT_45 = {"light": "diffuse", "theta": 8}, {"light": "directed"}
LAMP = np.array([1.0985, 1.0, 0.3558])
NM = np.arange(380.0, 781.0, 2.0)


def grey_reflector(colours=COLOURS, lux=50_000, white=200.0, black=0.2):
    """A Lambertian screen under a colorimeter. In the sphere, the standard sees stray light too."""
    diffuser, stray = LAMP * lux / math.pi, LAMP * 2
    rows = windows(white, black) if white else []
    for name in colours:
        own, rgb = own_light(name, white, black), COLOURS[name]
        rows += [
            {"rgb": rgb, "xyz": 0.9 * own + RHO * diffuser, **IN_SPHERE},
            {"rgb": rgb, "xyz": 0.9 * own, **IN_SPHERE, "light": "diffuse-off"},
            {"rgb": rgb, "xyz": own + R * diffuser, **AT_45},
        ]
    standard = {"rgb": BLACK, "target": "white-standard"}
    return [
        *rows,
        {**standard, "xyz": STANDARD * diffuser + stray, **IN_SPHERE},
        {**standard, "xyz": stray, **IN_SPHERE, "light": "diffuse-off"},
        {**standard, "xyz": STANDARD * diffuser, **AT_45},
    ]


def veil(scene):
    diffuse, directed = SCENES[scene]
    return (RHO * diffuse + R * directed) / math.pi


@pytest.mark.parametrize(("name", "expected"), [("diffuse-reflectance", RHO), ("directed-reflectance", R)])
def test_reflectance_of_a_grey_reflector(tmp_path, name, expected):
    result = judged(tmp_path, name, grey_reflector(), claim=CLAIM, where={"colour": "white"})
    assert (result.status, result.value) == ("reported", pytest.approx(expected))
    assert detail(result, "illuminance") == pytest.approx(50_000)
    assert detail(result, "lamp CCT") == pytest.approx(2856, abs=5)
    assert any("only for the lamp" in note for note in result.notes)


def test_what_is_assumed_of_the_white_standard_is_said(tmp_path):
    rows, white = grey_reflector(), {"colour": "white"}
    declared = judged(tmp_path, "diffuse-reflectance", rows, claim=CLAIM, where=white)
    assert not declared.deviations
    assert not any("sphere off" in note for note in declared.notes)
    del rows[-2]
    assumed = judged(tmp_path, "diffuse-reflectance", rows, where=white)
    assert "assumed to be 0.99" in assumed.deviations[0]
    assert any("sphere off" in note for note in assumed.notes)


@pytest.mark.parametrize("scene", SCENES)
def test_contrast_and_colour_of_a_grey_reflector(tmp_path, scene):
    rows = grey_reflector()
    contrast = judged(tmp_path, "ambient-contrast", rows, claim=CLAIM, where={"scene": scene})
    assert contrast.value == pytest.approx((200 + veil(scene)) / (0.2 + veil(scene)))
    blue = judged(tmp_path, "ambient-colour", rows, claim=CLAIM, where={"scene": scene, "colour": "blue"})
    xyz = own_light("blue", black=0.2) + veil(scene) * LAMP
    assert blue.value == pytest.approx(xyz[:2] / xyz.sum())


def luminances(rows):
    return [{k: v for k, v in row.items() if k != "xyz"} | {"Y": row["xyz"][1]} for row in rows]


def test_luminance_alone_gives_contrast_but_no_colour(tmp_path):
    rows = luminances(grey_reflector(black=0))
    contrast = judged(tmp_path, "ambient-contrast", rows, claim=CLAIM, where={"scene": "office"})
    assert contrast.value == pytest.approx(1 + 200 / veil("office"))
    assert judged(tmp_path, "gamut-volume", rows, where={"scene": "office"}).status == "not-measured"


def test_relative_readings_give_reflectance_but_no_scene(tmp_path):
    rows = [row | {"relative": "true"} for row in grey_reflector()]
    assert judged(
        tmp_path, "diffuse-reflectance", rows, claim=CLAIM, where={"colour": "red"}
    ).value == pytest.approx(RHO)
    assert judged(tmp_path, "ambient-contrast", rows, where={"scene": "office"}).status == "not-measured"


@pytest.mark.parametrize(("added", "status"), [(0.1, "reported"), (0.099, "indicative"), (0, "error")])
def test_a_weak_lamp(tmp_path, added, status):
    rows = [
        {"rgb": WHITE, "Y": 200},
        {"rgb": WHITE, "Y": 200 * (1 + added), **AT_45},
        {"rgb": WHITE, "Y": 5000, "target": "white-standard", **AT_45},
    ]
    result = judged(tmp_path, "directed-reflectance", rows, where={"colour": "white"})
    assert (result.status, "too weak" in result.finding) == (status, status != "reported")


@pytest.mark.parametrize("lit", [IN_SPHERE, AT_45], ids=["diffuse", "directed"])
@pytest.mark.parametrize(("screen", "status"), [(1000, "reported"), (1002, "error")])
def test_nothing_reflects_more_than_it_gets(tmp_path, lit, screen, status):
    rows = [{"rgb": WHITE, "Y": screen, **lit}, {"rgb": BLACK, "Y": 970, "target": "white-standard", **lit}]
    claim, name = CLAIM | {"reflective": True}, f"{lit['light']}-reflectance"
    assert judged(tmp_path, name, rows, claim=claim, where={"colour": "white"}).status == status


@pytest.mark.parametrize(("colour", "expected"), [("white", 0.3), ("black", 0.05), ("red", 0.2)])
def test_the_white_standard_is_that_beside_the_colour_or_else_blacks(tmp_path, colour, expected):
    def both(name, on, off, **columns):
        shown = {"rgb": COLOURS[name], "area": 4, **columns, **IN_SPHERE}
        return [shown | {"Y": on}, shown | {"Y": off, "light": "diffuse-off"}]

    rows = [
        *both("white", 430, 100),
        *both("black", 51, 1),
        *both("red", 230, 30),
        *both("white", 1100 * STANDARD + 9, 9, target="white-standard"),
        *both("black", 1000 * STANDARD + 1, 1, target="white-standard"),
    ]
    result = judged(tmp_path, "diffuse-reflectance", rows, claim=CLAIM, where={"colour": colour})
    assert (result.status, result.value) == ("reported", pytest.approx(expected))


def test_each_direction_of_the_method_is_held_to_a_limit(tmp_path):
    rows = [
        {"rgb": WHITE, "Y": y, "light": "diffuse", "theta": theta, "target": target}
        for y, theta, target in ((300, 8, ""), (200, 10, ""), (100, 30, ""), (970, 8, "white-standard"))
    ]
    limits, where = [{"requirement": f"{ID}.diffuse-reflectance", "min": 0.25}], {"colour": "white"}
    claim = CLAIM | {"reflective": True}
    result = judged(tmp_path, "diffuse-reflectance", rows, claim=claim, where=where, limits=limits)
    assert (result.status, result.value) == ("fail", pytest.approx(0.2))


@pytest.mark.parametrize("name", ["ambient-contrast", "ambient-colour", "gamut-volume"])
@pytest.mark.parametrize(
    ("illuminant", "scene", "status"),
    [("A", "office", "reported"), ("D65", "office", "indicative"), ("A", "daylight", "indicative")],
)
def test_a_photometric_result_holds_only_for_a_similar_lamp(tmp_path, name, illuminant, scene, status):
    where = {"scene": scene} | ({"colour": "red"} if name == "ambient-colour" else {})
    result = judged(tmp_path, name, grey_reflector(), claim=CLAIM | {"illuminant": illuminant}, where=where)
    assert result.status == status


@pytest.mark.parametrize(("illuminant", "status"), [("A", "pass"), ("D65", "indicative")])
def test_so_does_a_scenes_gamut_area(tmp_path, illuminant, status):
    limits = [{"requirement": f"{ID}.gamut-area", "part": "office", "min": 10}]
    claim = CLAIM | {"illuminant": illuminant}
    result = judged(tmp_path, "gamut-area", grey_reflector(), claim=claim, limits=limits)
    assert (result.standard_status, result.status) == ("reported", status)


@pytest.mark.parametrize(("apart", "status"), [(None, "indicative"), (24, "reported"), (-26, "indicative")])
def test_a_lamp_read_as_luminance_is_unknown_unless_declared(tmp_path, apart, status):
    lamp = {"cct": apart and 1e6 / (1e6 / 2856 + apart)}
    claim = CLAIM | {"sphere": lamp, "directed_source": lamp}
    result = judged(tmp_path, "ambient-contrast", luminances(grey_reflector()), claim=claim, where=OFFICE)
    assert result.status == status


def test_a_lamps_measured_colour_outranks_the_declared(tmp_path):
    claim = CLAIM | {"illuminant": "D65", "sphere": {"cct": 6504}, "directed_source": {"cct": 6504}}
    result = judged(tmp_path, "ambient-contrast", grey_reflector(), claim=claim, where=OFFICE)
    assert result.status == "indicative"


def test_own_light_outranks_the_claim_to_be_reflective(tmp_path):
    rows, claim = grey_reflector(), CLAIM | {"reflective": True}
    result = judged(tmp_path, "ambient-contrast", rows, claim=claim, where=OFFICE)
    assert result.value == pytest.approx((200 + veil("office")) / (0.2 + veil("office")))
    assert "judged as emissive" in result.warnings[0]
    assert judged(tmp_path, "contrast", rows, claim=claim).value == pytest.approx(1000)
    lit = [row for row in rows if row.get("light") in ("diffuse", "directed")]
    apart = judged(tmp_path, "ambient-contrast", lit, windows(), claim=claim, where=OFFICE)
    assert apart.status == "not-measured"


def test_stray_light_in_the_sphere_is_not_a_reflective_displays_own(tmp_path):
    rows = [
        {"rgb": WHITE, "Y": y, "light": light, "theta": 8, "target": target}
        for target, share in (("", 0.4), ("white-standard", STANDARD))
        for light, y in (("diffuse", 1050 * share), ("diffuse-off", 50 * share))
    ]
    claim = CLAIM | {"reflective": True}
    result = judged(tmp_path, "diffuse-reflectance", rows, claim=claim, where={"colour": "white"})
    assert (result.value, result.warnings) == (pytest.approx(0.4), [])


def test_the_report_has_the_source_and_the_illumination(tmp_path):
    rows, claim = grey_reflector(), CLAIM | {"directed_source": {"subtense_deg": 5, "distance_mm": 900}}
    source = judged(tmp_path, "directed-reflectance", rows, claim=claim, where={"colour": "white"})
    given = [detail(source, f"source {name}") for name in ("subtense", "distance", "divergence")]
    assert given == [5, 900, "not declared"]
    colour = judged(tmp_path, "ambient-colour", rows, claim=claim, where=OFFICE | {"colour": "blue"})
    xyz = [detail(colour, name) for name in ("tristimulus X", "luminance", "tristimulus Z")]
    assert xyz == pytest.approx(own_light("blue", black=0.2) + veil("office") * LAMP)
    (illumination,) = column(colour, "Ambient colour", "Illumination")
    assert illumination == "300 lx diffuse (the lamp, for A) and 200 lx directed (the lamp, for A)"
    volume = judged(tmp_path, "gamut-volume", rows, claim=claim, where={"scene": "daylight"})
    assert "15000 lx diffuse (the lamp, for D75)" in volume.exhibits[0].caption
    assert "subtends 5°" in volume.deviations[0]


@pytest.mark.parametrize(("theta", "status"), [(10, "reported"), (0, "indicative"), (15, "indicative")])
def test_the_meter_looks_into_the_sphere_from_8_to_10_degrees(tmp_path, theta, status):
    rows = [row | {"theta": theta} if "theta" in row else row for row in grey_reflector()]
    assert judged(tmp_path, "diffuse-reflectance", rows, where={"colour": "black"}).status == status


@pytest.mark.parametrize(
    ("read", "claim", "status"),
    [
        (["black"], {}, "not-measured"),
        (["black"], {"same_reflectance": True}, "reported"),
        (["black", "white"], {}, "reported"),
    ],
)
def test_one_reflectance_serves_all_only_where_that_is_shown(tmp_path, read, claim, status):
    where = {"scene": "office"}
    result = judged(tmp_path, "gamut-volume", grey_reflector(read), claim=CLAIM | claim, where=where)
    assert result.status == status
    if status == "reported":
        whole = judged(tmp_path, "gamut-volume", grey_reflector(), claim=CLAIM, where=where)
        assert result.value == pytest.approx(whole.value)


@pytest.mark.parametrize("claimed", [False, True])
@pytest.mark.parametrize("odd", ["white", "green"])
@pytest.mark.parametrize(("more", "status"), [(0.019, "reported"), (0.03, "not-measured")])
def test_black_does_not_serve_where_another_colour_reflects_more(tmp_path, claimed, odd, more, status):
    rows, claim = grey_reflector(["black", "white", "green"]), {"same_reflectance": claimed}
    lit = next(row for row in rows if (row.get("light"), row["rgb"]) == ("diffuse", COLOURS[odd]))
    lit["xyz"] += more * RHO * LAMP * 50_000 / math.pi
    result = judged(tmp_path, "diffuse-reflectance", rows, claim=claim, where={"colour": "red"})
    assert result.status == status
    own = judged(tmp_path, "diffuse-reflectance", rows, claim=claim, where={"colour": odd})
    assert bool(own.warnings) == (claimed and status != "reported")


@pytest.mark.parametrize(("claimed", "status"), [(False, "not-measured"), (True, "reported")])
def test_a_weak_lamp_neither_shows_nor_refutes_the_same_reflectance(tmp_path, claimed, status):
    rows, claim = grey_reflector(["black", "white"], lux=500), {"same_reflectance": claimed}
    assert (
        judged(tmp_path, "diffuse-reflectance", rows, claim=claim, where={"colour": "red"}).status == status
    )


def test_a_reflective_display_needs_no_dark_readings(tmp_path):
    rows = [
        {"rgb": rgb, "Y": 1000 * share, "target": target, **lit}
        for lit, shares in ((IN_SPHERE, (0.4, 0.05, STANDARD)), (AT_45, (0.3, 0.02, STANDARD)))
        for rgb, target, share in zip((WHITE, BLACK, BLACK), ("", "", "white-standard"), shares, strict=True)
    ]
    claim = CLAIM | {"reflective": True}
    result = judged(tmp_path, "ambient-contrast", rows, claim=claim, where={"scene": "office"})
    assert result.value == pytest.approx((0.4 * 300 + 0.3 * 200) / (0.05 * 300 + 0.02 * 200))
    assert judged(tmp_path, "contrast", rows, claim=claim).status == "not-applicable"
    assert judged(tmp_path, "ambient-contrast", rows, where={"scene": "office"}).status == "not-measured"


def tinted(nm):
    return 0.03 + 0.04 * np.exp(-(((nm - 460) / 60) ** 2))


def emitted(nm):
    return 0.003 * np.exp(-(((nm - 540) / 70) ** 2))


def by_colour_science(spectrum, illuminant=None):
    """XYZ by another integration: of a radiance, or of a reflectance under 1 cd/m² of an illuminant."""
    colour = colour_science()
    shape = colour.SpectralShape(380, 780, 1)
    observer = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"].copy().trim(shape)
    known = colour.SpectralDistribution(spectrum(shape.wavelengths), shape)
    integrate = colour.colorimetry.sd_to_XYZ_integration
    if illuminant is None:
        return integrate(known, observer, colour.sd_ones(shape), k=683)
    return integrate(known, observer, colour.SDS_ILLUMINANTS[illuminant].copy().align(shape)) / 100


def spectral_rows(lamp=lambda nm: 0.2 * (nm / 560) ** 3, scale=1):
    def row(spectrum, **columns):
        bands = {f"{each:g} nm": scale * value for each, value in zip(NM, spectrum(NM), strict=True)}
        return {"rgb": WHITE, "xyz": by_colour_science(spectrum), **columns, **bands}

    return [
        row(emitted),
        row(emitted, **IN_SPHERE | {"light": "diffuse-off"}),
        row(lambda nm: emitted(nm) + tinted(nm) * lamp(nm), **IN_SPHERE),
        row(lambda nm: emitted(nm) + tinted(nm) / 10 * lamp(nm), **AT_45),
        *(row(lambda nm: STANDARD * lamp(nm), target="white-standard", **lit) for lit in (IN_SPHERE, AT_45)),
    ]


@pytest.mark.parametrize("scale", [1, 1000], ids=["W", "mW"])
@pytest.mark.parametrize(("scene", "diffuse", "directed"), [("daylight", "D75", "D50"), ("office", "A", "A")])
def test_a_spectral_case_integrated_independently(tmp_path, scale, scene, diffuse, directed):
    claim, where = CLAIM | {"illuminant": "A"}, {"scene": scene, "colour": "white"}
    result = judged(tmp_path, "ambient-colour", spectral_rows(scale=scale), claim=claim, where=where)
    hemisphere, sun = SCENES[scene]
    reflected = (
        hemisphere * by_colour_science(tinted, diffuse) + sun * by_colour_science(tinted, directed) / 10
    )
    xyz = by_colour_science(emitted) + reflected / math.pi
    assert result.value == pytest.approx(xyz[:2] / xyz.sum(), abs=5e-5)
    assert detail(result, "luminance") == pytest.approx(xyz[1], rel=3e-4)
    assert not any("only for the lamp" in note for note in result.notes)


def test_a_lamp_with_a_gap_gives_a_photometric_result(tmp_path):
    rows = spectral_rows(lamp=lambda nm: 0.2 * (np.abs(nm - 490) > 10))
    result = judged(tmp_path, "diffuse-reflectance", rows, where={"colour": "white"})
    assert (result.status, any("only for the lamp" in note for note in result.notes)) == ("reported", True)


@pytest.mark.parametrize(
    ("name", "lines"), [("A", False), ("D65", False), ("LED-B5", False), ("FL2", True), ("FL11", True)]
)
def test_which_lamps_have_lines(name, lines):
    assert has_lines(NM, illuminant(name, NM)) == lines


@pytest.mark.parametrize(
    ("added", "words"),
    [
        (lambda nm: 0 * nm, ""),
        (lambda nm: np.abs(nm - 546) < 3, "lines"),
        (lambda nm: nm < 380, "ultraviolet"),
    ],
)
def test_a_lamp_with_lines_or_ultraviolet_is_remarked_on(tmp_path, added, words):
    nm = np.arange(360, 781, 5)
    lamp = np.where(nm < 380, 0, 0.2) + 0.3 * added(nm)
    rows = [
        {"rgb": WHITE, "target": target, **AT_45}
        | {f"{n} nm": share * p for n, p in zip(nm, lamp, strict=True)}
        for target, share in (("", 0.3), ("white-standard", STANDARD))
    ]
    claim = CLAIM | {"reflective": True}
    result = judged(tmp_path, "directed-reflectance", rows, claim=claim, where={"colour": "white"})
    assert (result.status, result.value) == ("reported", pytest.approx(0.3))
    assert [words in each for each in result.deviations] == [True] * bool(words)


def in_own_scene(folder, illuminant):
    claim = CLAIM | {"scenes": {"shop": {"diffuse_lx": 1000 * math.pi, "illuminant": illuminant}}}
    return judged(
        folder, "ambient-colour", spectral_rows(), claim=claim, where={"scene": "shop", "colour": "white"}
    )


@pytest.mark.parametrize(("illuminant", "like"), [("d55", "D55"), ("6504 K", "D65"), ("flat.csv", "E")])
def test_a_scene_of_the_users_own(tmp_path, illuminant, like):
    (tmp_path / "flat.csv").write_text("nm,power\n380,7\n580,7\n780,7\n", encoding="utf-8")
    xyz = by_colour_science(emitted) + 1000 * by_colour_science(tinted, like)
    assert in_own_scene(tmp_path, illuminant).value == pytest.approx(xyz[:2] / xyz.sum(), abs=1e-4)


@pytest.mark.parametrize(
    ("illuminant", "words"), [("D66", "not known"), ("3000K", "from 4000"), ("narrow.csv", "400 to 700")]
)
def test_an_illuminant_that_will_not_do(tmp_path, illuminant, words):
    (tmp_path / "narrow.csv").write_text("nm,power\n450,7\n580,7\n650,7\n", encoding="utf-8")
    result = in_own_scene(tmp_path, illuminant)
    assert (result.bad_input, words in result.finding) == (True, True)


@pytest.mark.parametrize(("kelvin", "m1", "m2"), [(5000, -1.0401, 0.36666), (7500, 0.14358, -0.75993)])
def test_daylight_has_the_standards_factors(kelvin, m1, m2):
    e0, e1, e2 = (
        each[NM[::5]]
        for each in colour_science().colorimetry.SDS_BASIS_FUNCTIONS_CIE_ILLUMINANT_D_SERIES.values()
    )
    assert daylight(kelvin, NM[::5]) == pytest.approx(e0 + m1 * e1 + m2 * e2, rel=5e-3)


# At 6500 K, and 0.01 and 0.04 above the locus.
@pytest.mark.parametrize(("lamp", "status"), [((0.91, 1, 1.01), "reported"), ((0.75, 1, 0.75), "indicative")])
def test_a_green_lamp_is_no_daylight_whatever_its_temperature(tmp_path, monkeypatch, lamp, status):
    monkeypatch.setitem(globals(), "LAMP", np.array(lamp))
    result = judged(tmp_path, "ambient-contrast", grey_reflector(), where=OFFICE)
    assert (result.status, "greener" in result.finding) == (status, status == "indicative")


def test_another_file_can_void_the_claim_of_the_same_reflectance(tmp_path):
    other = grey_reflector(["black", "green"], white=0, black=0)
    other[3]["xyz"] *= 1.5
    claim, tables = CLAIM | {"same_reflectance": True}, (grey_reflector(["black"]), other)
    result = judged(tmp_path, "ambient-contrast", *tables, claim=claim, where=OFFICE)
    assert (result.status, "green does not reflect" in result.finding) == ("not-measured", True)


@pytest.mark.parametrize(("by", "status"), [(0.999, "pass"), (1.001, "indicative")])
def test_a_black_under_the_floor_settles_no_limit_that_the_floor_would_miss(tmp_path, by, status):
    least = by * (200 + veil("office")) / (0.5 + veil("office"))
    limits, rows = [{"requirement": f"{ID}.ambient-contrast", "min": least}], grey_reflector(black=0)
    more = {"claim": CLAIM, "where": OFFICE, "limits": limits, "meter": {"floor": 0.5}}
    assert judged(tmp_path, "ambient-contrast", rows, **more).status == status
