"""What the tests of the report share: its browsers, and what must hold of any page."""

import atexit
import functools
import json
from collections.abc import Callable
from typing import Any

from browser import Browser
from chromium import Chromium
from town import TownTest

# Where on the screen the stop of that id is, on a map whose stops no shape has moved.
STOP_ON_MAP = """((map, id) => {
    const stop = JSON.parse(document.getElementById("data").textContent).city.stops
        .find((each) => each.id === id);
    const {x, y} = new DOMPoint(stop.x, stop.y)
        .matrixTransform(document.querySelector(`${map} .ground`).getScreenCTM());
    return [x, y];
})(%s, %s)"""


@functools.cache
def started(kind: Callable[[], Browser]) -> Any:
    browser = kind()
    atexit.register(browser.close)
    return browser


class PageTest(TownTest):
    kind: Callable[[], Browser] = Chromium

    def setUp(self) -> None:
        super().setUp()
        self.browser = started(type(self).kind)
        self.allowed: list[str] = []
        self.opened = False

    def report(self, *words: str, width: int = 1280) -> Any:
        figures = self.routeloom("report", *words, "--out", "report.html")
        self.reload(width)
        return figures

    def reload(self, width: int = 1280) -> None:
        self.check_page()
        self.browser.open(self.folder / "report.html", width=width)
        self.opened = True

    def check_page(self) -> None:
        if not self.opened:
            return
        self.assertEqual(self.browser.complaints(), [])
        page = (self.folder / "report.html").resolve().as_uri()
        self.assertEqual([url for url in self.browser.requests() if url != page], self.allowed)
        self.assertNotRegex(self.text("body"), r"NaN|undefined|null|Infinity|∞|\[object")
        self.assertEqual(self.browser.each("b, i, img, [d*=NaN]", "e.tagName"), [])

    def tearDown(self) -> None:
        if self.opened:
            self.browser.value("localStorage.clear()")  # Chromium has one for all files
        self.check_page()

    def text(self, selector: str) -> str:
        return self.browser.text(selector)

    def rows(self, table: str) -> Any:
        return self.browser.each(f"{table} tbody tr", "[...e.cells].map(c => c.textContent)")

    def stop_on(self, map_: str, stop: object) -> Any:
        self.browser.middle(map_)
        return self.browser.value(STOP_ON_MAP % (json.dumps(map_), json.dumps(str(stop))))

    def click_stops(self, map_: str, *stops: object) -> None:
        for stop in stops:
            self.browser.click_at(*self.stop_on(map_, stop))
