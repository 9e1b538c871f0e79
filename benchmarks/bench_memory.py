"""Awkward files under a cap on memory: within the limits against a plain table, past them on their own."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from benchmarks.harness import Figure

CAP_BYTES = 3 << 30
# A process's peak includes that of its parent at the fork, so it is read from the new address space.
READ = f"""
import pathlib, re, resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, ({CAP_BYTES}, {CAP_BYTES}))
from pytest_display.cli import main
code = main(["inspect", sys.argv[1]])
peak = re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]
print(code, int(peak) * 1024 / 1e6, time.process_time())
"""
SHEET = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def inspected(path: Path, exit_code: int) -> tuple[float, float]:
    """Peak memory in MB, and processor time in seconds. The file is deleted."""
    done = subprocess.run([sys.executable, "-c", READ, path], capture_output=True, text=True, check=True)
    path.unlink()
    code, megabytes, seconds = map(float, done.stdout.splitlines()[-1].split())
    if code != exit_code:
        raise RuntimeError(f"{path.name} ended with {code:g}: {done.stderr}")
    return megabytes, seconds


def written(path: Path, first: str, rest: Iterable[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.write(first)
        file.writelines(rest)
    return path


def plain(path: Path, rows: int) -> Path:
    """25 bytes a row."""
    body = (f"{n % 156 + 100},{n // 156 % 156 + 100},200,1.5,{n % 90 + 10}.5,2.5\n" for n in range(rows))
    return written(path, "R,G,B,X,Y,Z\n", body)


def sweeps(path: Path) -> Path:
    return written(path, "R,G,B,Y,sweep\n", (f"9,9,9,1,{n % 2000}\n" for n in range(1_999_000)))


def labels(path: Path) -> Path:
    first = "R,G,B,X,Y,Z,pattern,setting,light,target,phase\n9,9,9,1,1,1" + f",{'n' * 59}" * 5 + "\n"
    return written(path, first, (f"{n % 256},128,128,10.5,11.5,12.5,,,,,\n" for n in range(1_000_000)))


def shared_note(path: Path) -> Path:
    """openpyxl would write the note into each cell, where a spreadsheet shares it."""
    import openpyxl

    openpyxl.Workbook().save(empty := path.with_suffix(".zip"))
    header = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in (*"RGBY", "note"))
    row = "<row>" + "<c><v>9</v></c>" * 4 + '<c t="s"><v>0</v></c></row>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    with zipfile.ZipFile(empty) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as book:
        parts = {name: source.read(name).decode() for name in source.namelist()}
        parts["xl/sharedStrings.xml"] = f'<sst xmlns="{SHEET}"><si><t>{"note " * 6400}</t></si></sst>'
        body = f"<sheetData><row>{header}</row>{row * 20_000}</sheetData>"
        parts["xl/worksheets/sheet1.xml"] = f'<worksheet xmlns="{SHEET}">{body}</worksheet>'
        strings = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
        parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", strings)
        for name, text in parts.items():
            book.writestr(name, text)
    return path


def cxf(path: Path) -> Path:
    tags = ['<Object ObjectType="Measured12"/>'] * 990_000
    return written(path, "<CxF>", [*tags, "</CxF>"])


def words(path: Path) -> Path:
    return written(path, "", ["ab " * 330_000 + "\n"] * 120)


def recorded_words(path: Path) -> Path:
    line = json.dumps({"kind": "note", "words": ["ab"] * 198_000}, separators=(",", ":"))
    return written(path, '{"kind": "run", "format": 1}\n', [line + "\n"] * 120)


def run() -> Iterator[Figure]:
    # Each file, how it ends, and the rows of the plain table: as many, or as many bytes.
    within: list[tuple[str, Callable[[Path], Path], int, int]] = [
        ("1,999,000 rows in 2,000 sweeps", sweeps, 0, 1_999_000),
        ("a million rows, one with five long labels", labels, 0, 1_000_000),
        ("a workbook whose 20,000 rows share a long note", shared_note, 0, 20_000),
        ("33 MB of CxF in 990,000 tags", cxf, 4, 1_320_000),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "readings")
        for name, make, exit_code, rows in within:
            (ours, seconds), (base, _) = inspected(make(path), exit_code), inspected(plain(path, rows), 0)
            yield Figure(
                f"{name}, over a plain table", ours / base, 2, detail=f"{ours:.0f} MB, {seconds:.1f} s"
            )
        for name, make in (("a table", words), ("a recording", recorded_words)):
            megabytes, seconds = inspected(make(path), 4)
            yield Figure(f"119 MB of words, refused as {name}: memory", megabytes, 300, "MB")
            yield Figure(f"119 MB of words, refused as {name}: time", seconds, 2, "s")
