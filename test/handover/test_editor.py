"""The page's editor, whose figures must be those that `score` gives for what it downloads."""

import csv
import json
import os
import random
import re
from pathlib import Path
from typing import Any

from firefox import Firefox
from pages import PageTest
from town import MARKUP, NAMES, write_table

TABLE_ROWS = {
    "Door to door": "mean_journey_time",
    "Walking": "mean_walk_time",
    "Waiting": "mean_wait_time",
    "Riding": "mean_ride_time",
    "Transfers a trip": "mean_transfers",
    "Whole buses": "whole_buses",
}

# The middle of a stop of the chosen line, which is a dot in the last path of its group.
CHOSEN_CALL = """((call) => {
    const dots = document.querySelector("#chosen-route").lastChild;
    const [, x, y] = [...dots.getAttribute("d").matchAll(/M(\\S+) (\\S+?)h0/g)].at(call);
    const point = new DOMPoint(x, y).matrixTransform(dots.getScreenCTM());
    return [point.x, point.y];
})(%d)"""


class EditorTest(PageTest):
    def edit_town(self, width: int = 1280) -> None:
        self.add_services()
        self.report("town", "town/service.csv", "redesign/service.csv", width=width)
        self.browser.click("#edit")

    def choose_line(self, name: str) -> None:
        options = self.browser.each("#edit-line option", "[e.value, e.text]")
        value = next(value for value, text in options if text.startswith(f"{name}: "))
        change = f"(e.value = '{value}', e.dispatchEvent(new Event('change')))"
        self.browser.each("#edit-line", change)
        self.browser.settle()

    def use(self, tool: str, *stops: object) -> None:
        self.browser.click(f"[data-tool={tool}]")
        self.click_stops("#route-map", *stops)

    def check_figures(self, scored: Any) -> None:
        live = dict(self.browser.each("[data-figure]", "[e.dataset.figure, e.dataset.value]"))
        live["unserved_percent"] = live.pop("unserved")
        live["buses_in_service"] = self.browser.each("#live-buses", "e.dataset.value")[0]
        self.assertEqual(len(live), 4)
        for key, value in live.items():
            self.assertAlmostEqual(float(value), scored[key], delta=1e-4, msg=key)
        shown = {row[0]: row[-2].split()[0] for row in self.rows("#figures")}
        for name, key in TABLE_ROWS.items():
            digits = len(shown[name].partition(".")[2])
            self.assertAlmostEqual(float(shown[name]), scored[key], delta=0.501 / 10**digits)

    def downloaded(self, city: str = "town") -> list[list[str]]:
        """The service's rows, once the page's figures are found to be its score."""
        content = self.browser.download("#download")
        (self.folder / "edit.csv").write_bytes(content)
        self.check_figures(self.routeloom("score", city, "edit.csv"))
        return list(csv.reader(content.decode().splitlines()))[1:]


class InChromium(EditorTest):
    def test_cairns_edited_in_every_way_scores_as_the_page_says(self) -> None:
        feed = Path(os.environ.get("DATA") or "data", "gtfs/cairns.zip").resolve()
        if not feed.exists():
            self.skipTest("needs gtfs/cairns.zip of the public data; set DATA to its folder")
        self.routeloom("import", "gtfs", str(feed), "--out", "cairns")
        with (self.folder / "cairns/service.csv").open() as file:
            today = list(csv.reader(file))[1:]
        calls = next(row[2] for row in today if row[0] == "110").split(">")
        far = next(row[2] for row in today if row[0] == "150").split(">")
        self.report("cairns", "cairns/service.csv")
        self.assertLess((self.folder / "report.html").stat().st_size, 2e6)
        self.browser.click("#edit")

        self.choose_line("110")
        self.browser.enter("#edit-headway", "12")
        self.browser.click("[data-tool=cut]")
        self.browser.middle("#route-map")
        self.browser.click_at(*self.browser.value(CHOSEN_CALL % 0))
        self.browser.click("[data-tool=extend]")
        self.browser.enter("#edit-stop", far[len(far) // 2])
        self.browser.click("[data-tool=reroute]")
        for stop in (calls[8], calls[20]):
            self.browser.enter("#edit-stop", stop)
        self.choose_line("121")
        self.browser.click("#delete-line")
        self.browser.click("[data-tool=draw]")
        for stop in (far[0], far[-1]):
            self.browser.enter("#edit-stop", stop)
        self.browser.enter("#edit-name", MARKUP)

        rows = self.downloaded("cairns")
        edited = next(row for row in rows if row[0] == "110")
        self.assertEqual(edited[1], "12")
        self.assertNotEqual(edited[2].split(">")[0], calls[0])
        self.assertEqual(edited[2].split(">")[-1], far[len(far) // 2])
        self.assertNotIn("121", [row[0] for row in rows])
        self.assertEqual(rows[-1][0], MARKUP)
        self.assertIn(MARKUP, self.text("#line-table"))
        self.assertIn("1 new, 1 rerouted, 1 dropped, 16 kept", self.text("#line-counts"))

    def test_each_tool_makes_the_line_that_was_clicked(self) -> None:
        self.edit_town()
        self.choose_line("110")
        self.use("extend", 7)
        self.use("cut", 2)
        self.use("reroute", 6, 5, 2)
        self.browser.click("#more-often")
        self.browser.click("#both-ways")
        self.choose_line("=2+2")
        self.browser.click("#delete-line")
        self.use("draw", 4, 1, 3)
        self.assertEqual(
            self.downloaded(),
            [
                ["110", "15", "2>5>6>9>8>7", "", "bus"],
                ["Metro", "10", "7-9", "2", "subway"],
                ["N1", "20", "4-1-2-3", "", "bus"],
            ],
        )
        self.assertIn(MARKUP, self.text("#line-table"))
        planned = self.routeloom(
            "redesign", "town", "--start=edit.csv", "--buses=9", "--iterations=1", "--out=more"
        )
        self.assertTrue(planned["feasible"])

    def test_an_edit_and_its_history_survive_a_reload(self) -> None:
        self.edit_town()
        plan = self.downloaded()
        self.assertEqual(plan[1][0], "'=2+2")
        self.choose_line("110")
        self.browser.enter("#edit-headway", "7.5")
        self.browser.enter("#budget", "5")
        self.assertIn("0.8 over budget", self.text("#budget-left"))  # 2 x 15 / 7.5 + 2 x 18 / 20
        self.reload()
        self.assertEqual(self.text("#networks [aria-pressed=true]"), "Your edit")
        self.browser.click("#edit")
        self.assertIn("0.8 over budget", self.text("#budget-left"))
        self.assertEqual(self.downloaded()[0][1], "7.5")
        self.browser.press("z", control=True)
        self.assertEqual(self.downloaded(), plan)
        self.browser.click("#edit-done")
        self.assertEqual(self.browser.each("#networks button"), ["Today", "Redesign"])


class InFirefox(InChromium):
    kind = Firefox


class Details(EditorTest):
    def test_what_cannot_be_done_is_explained_and_changes_nothing(self) -> None:
        self.edit_town(width=390)
        plan = self.downloaded()
        self.choose_line("110")
        for tool, stop, words in (("cut", 4, "does not call"), ("extend", 3, "already")):
            self.use(tool, stop)
            self.assertIn(words, self.text("#edit-hint"))
        self.browser.enter("#edit-headway", "0")
        self.assertIn("A headway is from", self.text("#edit-hint"))
        self.assertEqual(self.downloaded(), plan)
        self.assertEqual(self.browser.value("document.documentElement.scrollWidth"), 390)

    def test_a_line_is_drawn_by_keyboard_alone(self) -> None:
        self.add_services()
        self.report("town", "town/service.csv")

        def tab_to(selector: str) -> None:
            for _ in range(40):
                if self.browser.value(f"document.activeElement.matches({json.dumps(selector)})"):
                    return
                self.browser.press("Tab")
            self.fail(f"Tab does not reach {selector}")

        for selector in ("#edit", "[data-tool=draw]"):
            tab_to(selector)
            self.browser.press("Enter")
        tab_to("#edit-stop")
        for name in (NAMES[7], "praça"):
            self.browser.insert(name)
            self.browser.press("Enter")
        self.assertEqual(self.downloaded()[-1], ["N1", "20", "8-5", "", "bus"])

    def test_awkward_ids_come_back_as_they_were(self) -> None:
        ids = ["=1+1", "a-b", 'say "x"', "c>d,e", "-5", "@ home"]
        places = [(stop, 52.5, 13.4 + 0.01 * at) for at, stop in enumerate(ids)]
        write_table(self.town / "nodes.csv", "id lat lon", places)
        links = [(ids[at], ids[at + 1], 2) for at in range(5)]
        write_table(self.town / "links.csv", "from to travel_time", links)
        write_table(self.town / "demand.csv", "from to demand", [(ids[0], ids[5], 9)])
        write_table(self.folder / "s.csv", "line headway stops", [("1", 10, '"-5">"@ home"')])
        self.report("town", "s.csv")
        self.browser.click("#edit")
        self.use("draw", ids[0], ids[5])
        self.downloaded()
        self.assertEqual(self.text("[data-figure=mean_journey_time]"), "20.00 min")

    def test_a_damaged_draft_is_passed_over(self) -> None:
        self.edit_town()
        self.use("draw", 4, 1)
        key = json.dumps(self.browser.value("localStorage.key(0)"))
        spoilt = f"localStorage.getItem({key}).replace('\"path\":[', '\"path\":[99,')"
        self.browser.value(f"localStorage.setItem({key}, {spoilt})")
        self.reload()
        self.assertEqual(self.browser.each("#networks button"), ["Today", "Redesign"])

    def test_the_page_agrees_with_the_program_on_random_services(self) -> None:
        """They have loops, skipped stops, hops of no time, ties and weights of 0."""
        self.add_services()
        for seed, weights in enumerate([(1, 2, 5), (0, 1, 0), (2.5, 0, 3), (1, 1, 0), (2, 3, 10)]):
            draw = random.Random(seed)
            rows = []
            for line in range(2 + seed):
                calls = [draw.randint(1, 9)]
                for _ in range(draw.randint(1, 6)):
                    calls.append(draw.choice([s for s in range(1, 10) if s != calls[-1]]))
                minutes = " ".join(str(draw.randint(0, 5)) for _ in calls[1:]) * (line % 2)
                stops = draw.choice("->").join(map(str, calls))
                rows.append((line // 2, draw.choice([4, 10, 12, 30]), stops, minutes))
            write_table(self.folder / "s.csv", "line headway stops minutes", rows)
            names = ("--wait-weight", "--walk-weight", "--transfer-penalty")
            flags = [f"{name}={value}" for name, value in zip(names, weights, strict=True)]
            given = self.report("town", "town/service.csv", "s.csv", "--names=T,Your edit", *flags)
            parts = ("#fates", "#change-caption", "#service", "#line-table", "#lost-stops")
            before = [self.text(part) for part in parts]
            self.browser.click("#edit")
            self.check_figures(given["networks"][1])
            for part, text in zip(parts, before, strict=True):
                self.assert_same_but_for_rounding(self.text(part), text)
            bars = self.browser.each("#histogram rect", "e.getBBox().height")
            for own, other in zip(bars[2 * len(bars) // 3 :], bars[len(bars) // 3 :], strict=False):
                self.assertAlmostEqual(own, other, places=2)

    def assert_same_but_for_rounding(self, text: str, other: str) -> None:
        pieces = [re.split(r"(\d+\.?\d*)", each.replace(",", "")) for each in (text, other)]
        self.assertEqual(pieces[0][::2], pieces[1][::2])
        for one, two in zip(pieces[0][1::2], pieces[1][1::2], strict=True):
            digits = len(one.partition(".")[2])
            self.assertAlmostEqual(float(one), float(two), delta=1.01 / 10**digits, msg=text)
