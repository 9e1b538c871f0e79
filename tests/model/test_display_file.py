import pytest

from pytest_display.model.errors import InputError
from tests.harness import judge_file

GOOD = "display:\n  model: Écran\n  serial: 0042\n  width_mm: 597.5\nstandards:\n  iso12646: {class: A}\n"


def judged(folder, content):
    (folder / "dut.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    return judge_file(folder / "dut.yaml", only="iso12646.tonality")


@pytest.mark.parametrize(
    "content",
    [
        GOOD,
        GOOD.encode("utf-8-sig"),
        GOOD.encode("utf-16"),
        GOOD.encode("cp1252"),
        GOOD.replace("\n", "\r\n"),
        GOOD.replace("display", "Display").replace("iso", "ISO").replace("class: A", "Class: a"),
        GOOD.replace("597.5", "597,5"),
        GOOD.replace(" ", "\xa0"),
    ],
)
def test_an_ordinary_resaving_reads_the_same(tmp_path, content):
    record = judged(tmp_path, content)
    assert [record.display[key] for key in ("model", "serial", "width_mm")] == ["Écran", "0042", 597.5]
    assert record.standards[0].claimed_grade == "class A"
    assert bool(record.warnings) == (content == GOOD.encode("cp1252"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("width_mm", "widht_mm", r"line 4, display.widht_mm: unknown key. Did you mean width_mm"),
        ("597.5", "wide", r"line 4, display.width_mm: 'wide' does not fit here. Write a number"),
        ("597.5", "nan", r"line 4, display.width_mm"),
        ("597.5", "-1", r"line 4, display.width_mm: .* greater than 0"),
        ("serial", "model", r"line 3, model: this key is repeated from line 2"),
        ("iso12646", "iso12664", r"line 6, standards.iso12664: .* Did you mean iso12646"),
        ("class: A", "class: C", r"line 6, standards.iso12646.class: 'C' does not fit"),
        ("class: A", "step_deg: 7,5", r"write numbers without one"),
        ("class: A", "klass: A", r"Did you mean class"),
        ("  model", "\tmodel", r"line 2: this is not valid YAML"),
        ("display:", "format: 2\ndisplay:", r"format 2 is newer"),
        ("display:", "data: [gone.csv]\ndisplay:", r"gone.csv: there is no such file"),
        ("display:", "attested: {iso12646.reflexion: pass}\ndisplay:", r"Did you mean iso12646.reflection"),
        ("display:", "decision_rule: guard-band\ndisplay:", r"line 1, decision_rule: a guard band needs"),
        ("display:", f"x: {'[' * 30}{']' * 30}\ndisplay:", r"more than \d+ values or \d+ levels"),
        (GOOD, "", r"the file is empty"),
        (GOOD, "- a list", r"Write a mapping"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_file_is_told_by_line_key_and_remedy(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        judged(tmp_path, GOOD.replace(old, new))
