import math

import numpy as np
import pytest

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.ambient import daylight
from tests.iec62715_5_1.ideal import BLACK, COLOURS, WHITE, detail, judged, own_light, windows

SCENES = {"tv-room": (60, 40), "office": (300, 200), "daylight": (15_000, 65_000)}
RHO, R, STANDARD = 0.05, 0.004, 0.97
CLAIM = {"white_standard": {"diffuse": STANDARD, "directed": STANDARD}}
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


def test_luminance_alone_gives_contrast_but_no_colour(tmp_path):
    rows = [
        {k: v for k, v in row.items() if k != "xyz"} | {"Y": row["xyz"][1]} for row in grey_reflector(black=0)
    ]
    contrast = judged(tmp_path, "ambient-contrast", rows, claim=CLAIM, where={"scene": "office"})
    assert contrast.value == pytest.approx(1 + 200 / veil("office"))
    assert judged(tmp_path, "gamut-volume", rows, where={"scene": "office"}).status == "not-measured"


def test_relative_readings_give_reflectance_but_no_scene(tmp_path):
    rows = [row | {"relative": "true"} for row in grey_reflector()]
    assert judged(
        tmp_path, "diffuse-reflectance", rows, claim=CLAIM, where={"colour": "red"}
    ).value == pytest.approx(RHO)
    assert judged(tmp_path, "ambient-contrast", rows, where={"scene": "office"}).status == "not-measured"


@pytest.mark.parametrize(
    ("added", "status", "warned"),
    [
        (9.1, "reported", False),
        (8.9, "reported", True),
        (0.021, "reported", True),
        (0.019, "indicative", False),
        (0, "error", False),
    ],
)
def test_a_weak_lamp(tmp_path, added, status, warned):
    rows = [
        {"rgb": WHITE, "Y": 200},
        {"rgb": WHITE, "Y": 200 * (1 + added), **AT_45},
        {"rgb": WHITE, "Y": 5000, "target": "white-standard", **AT_45},
    ]
    result = judged(tmp_path, "directed-reflectance", rows, where={"colour": "white"})
    assert (result.status, any("lamp is weak" in note for note in result.notes)) == (status, warned)
    assert status == "reported" or "too weak" in result.finding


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


def test_black_does_not_serve_where_white_reflects_more(tmp_path):
    rows = grey_reflector(["black", "white"])
    next(row for row in rows if row.get("light") == "diffuse")["xyz"] -= 0.03 * RHO * LAMP * 50_000 / math.pi
    assert judged(tmp_path, "diffuse-reflectance", rows, where={"colour": "red"}).status == "not-measured"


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
