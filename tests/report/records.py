"""Made-up records, and a page as a reader sees it."""

from html.parser import HTMLParser

from pytest_display.model.limits import at_most
from pytest_display.model.record import FORMAT, Result, RunRecord, StandardRecord, Status

AWKWARD = '</style><script>alert("x")</script> $x^2$ \\ 日本語 &amp; {{ 7*7 }}'


def result(value=1.0, limit=at_most(4), requirement="house.tint", params=None, **fields):  # noqa: B008
    scalar = limit and isinstance(value, int | float)
    status = Status.REPORTED if not scalar else Status.PASS if limit.admits(value) else Status.FAIL
    given = {"status": status, "binding": True, "unit": "ΔE00", "clause": "1.2"}
    given |= {"limit": limit, "margin": limit.margin(value) if scalar else None}
    return Result(requirement, params or {}, value=value, **given | fields)


def record(*results, verdict="complete", **fields):
    failed = any(each.status is Status.FAIL and each.binding for each in results)
    given = {
        "simulated": False,
        "verdicts": {"house": verdict} if verdict else {},
        "exit_code": int(failed),
        "version": "9.8.7",
        "display": {"model": "Test 27"},
        "standards": [StandardRecord("house", "House rules", "2026", claimed=bool(verdict))],
    }
    return RunRecord(FORMAT, results=list(results), **given | fields)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.rows, self._words, self._open = [], [], [], ""
        self._cell = None
        self.feed(html)
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self._open = tag
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th"):
            self._cell = []

    def handle_endtag(self, tag):
        self._open = ""
        if tag in ("td", "th"):
            self.rows[-1].append(" ".join(" ".join(self._cell).split()))
            self._cell = None

    def handle_data(self, data):
        if self._open not in ("style", "title", "script"):
            self._words.append(data)
        if self._cell is not None:
            self._cell.append(data)

    def values_of(self, attribute):
        return [attrs[attribute] for _, attrs in self.tags if attribute in attrs]

    def count(self, name):
        return sum(tag == name for tag, _ in self.tags)
