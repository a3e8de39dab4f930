"""Times a report's editor in headless browsers: page.py chromium|firefox REPORT.html...

In each network of a report it changes the headways of six lines, one at a time. An edit's time
runs from the click to the first frame with its figures. A stall is the longest gap between two
frames, which includes choosing each line, moving the map to it, and all that follows an edit.
"""

import statistics
import sys
from pathlib import Path

from browser import Browser
from chromium import Chromium
from firefox import Firefox

EDITS = """(async (source, count) => {
    const byId = (id) => document.getElementById(id);
    let stall = 0, last = 0;
    const frame = async () => {
        await new Promise(requestAnimationFrame);
        stall = Math.max(stall, last && performance.now() - last);
        last = performance.now();
    };
    const settle = async () => {
        for (let calm = 0; calm < 2; calm = document.body.hasAttribute("data-busy") ? 0 : calm + 1)
            await frame();
    };
    if (byId("editor").hidden) byId("edit").click();
    document.querySelectorAll("#restart button")[source].click();
    await settle();
    stall = 0;
    const times = [];
    for (let edit = 0; edit < count; edit++) {
        const lines = byId("edit-line");
        lines.selectedIndex = 1 + Math.floor((edit * (lines.length - 1)) / count);
        lines.dispatchEvent(new Event("change"));
        await settle();
        for (const until = performance.now() + 200; last < until;) await frame(); // as a hand would
        const began = performance.now();
        byId(byId("edit-headway").value > 10 ? "more-often" : "less-often").click();
        if (!byId("live-figures").matches(".stale")) throw new Error("the edit changed nothing");
        while (byId("live-figures").matches(".stale")) await frame();
        times.push(performance.now() - began);
        await settle();
    }
    localStorage.clear();
    return {times, stall};
})(%d, %d)"""


def measure(browser: Browser, report: Path) -> None:
    browser.open(report)
    print(f"{report}: {report.stat().st_size / 1e6:.2f} MB")
    for source, name in enumerate(browser.each("#restart button")):
        found = browser.value(EDITS % (source, 6))
        times = found["times"]
        print(
            f"  {name:8} an edit takes {statistics.median(times):4.0f} ms, and at most "
            f"{max(times):4.0f}; the longest stall is {found['stall']:3.0f} ms"
        )
    if browser.complaints():
        sys.exit(f"the page complained: {browser.complaints()}")


def main() -> None:
    browser = {"chromium": Chromium, "firefox": Firefox}[sys.argv[1]]()
    print(sys.argv[1])
    try:
        for report in sys.argv[2:]:
            measure(browser, Path(report))
    finally:
        browser.close()


if __name__ == "__main__":
    main()
