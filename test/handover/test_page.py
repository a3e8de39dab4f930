"""The report, as a reader uses it in a browser."""

from typing import Any

from pages import PageTest
from town import MARKUP, NAMES, write_table

# Where on the screen a share of the way along a route's line is.
POINT_ON_ROUTE = """(() => {
    const line = document.querySelector('#route-map path[data-route="%s"]');
    const point = line.getPointAtLength(%f * line.getTotalLength());
    const {x, y} = point.matrixTransform(line.getScreenCTM());
    return [x, y];
})()"""


class Page(PageTest):
    def compare(self, width: int = 1280) -> Any:
        return self.report("town", "existing.txt", "plan.txt", "--fixed=rail.txt", width=width)

    def chosen(self) -> Any:
        return self.browser.each("#chosen-route", "e.dataset.route")

    def point_on_route(self, route: str, share: float) -> Any:
        self.browser.middle("#route-map")
        return self.browser.value(POINT_ON_ROUTE % (route, share))

    def map_width(self) -> Any:
        return self.browser.each("#route-map .streets", "e.getBBox().width * e.getCTM().a")[0]

    def test_a_click_in_the_list_highlights_the_route(self) -> None:
        self.compare()
        self.assertEqual(self.chosen(), [])
        self.browser.click('#route-list [data-route="2"]')
        self.assertEqual(self.chosen(), ["2"])
        self.assertEqual(self.browser.each("#route-map .faded", "e.tagName"), ["g"])
        calls = [NAMES[stop - 1] for stop in (1, 2, 5, 8, 7, 4)]
        self.assertEqual(self.browser.each(".calls li"), calls)
        self.browser.click('#route-list [data-route="2"]')
        self.assertEqual(self.chosen(), [])

    def test_parallel_lines_are_apart_and_each_takes_its_click(self) -> None:
        self.compare()
        # Both are half way from stop 1 to stop 2. Route 2 then turns south, so it runs south of 1.
        first, second = self.point_on_route("1", 1 / 8), self.point_on_route("2", 1 / 10)
        self.assertGreaterEqual(second[1] - first[1], 4)
        for route, point in (("1", first), ("2", second)):
            self.browser.click_at(*point)
            self.assertEqual(self.chosen(), [route])
            self.browser.click_at(point[0], point[1] + 100)
            self.assertEqual(self.chosen(), [])

    def test_names_show_as_text(self) -> None:
        self.report("town", "existing.txt", "plan.txt", f"--names={MARKUP},<i>")
        self.assertEqual(self.text("h1"), MARKUP)
        self.assertEqual(self.browser.each("#networks button"), [MARKUP, "<i>"])
        self.assertIn(MARKUP, self.text("#route-list"))
        self.assertIn(MARKUP, self.browser.each("#route-map text"))
        self.browser.mouse("Moved", *self.point_on_route("1", 0))
        self.assertEqual(self.text("#route-map .tip strong"), MARKUP)
        self.assertEqual(self.browser.each("b, i, img"), [])

    def test_the_map_zooms_and_pans(self) -> None:
        self.compare()
        whole = self.map_width()
        self.browser.click("#route-map [aria-label='Zoom in']")
        self.assertAlmostEqual(self.map_width() / whole, 1.7, places=2)
        x, y = self.browser.middle("#route-map")
        before = self.point_on_route("1", 0)
        self.browser.mouse("Pressed", x, y, button="left", clickCount=1)
        self.browser.mouse("Moved", x + 50, y, button="left")
        self.browser.mouse("Released", x + 50, y, button="left", clickCount=1)
        self.assertAlmostEqual(self.point_on_route("1", 0)[0] - before[0], 50, delta=1)
        self.browser.mouse("Wheel", x, y, deltaX=0, deltaY=-100, modifiers=2)
        self.browser.settle()
        self.assertGreater(self.map_width() / whole, 2)
        self.browser.click("#route-map [aria-label='Show the whole city']")
        self.assertEqual(self.map_width(), whole)

    def test_networks_are_compared(self) -> None:
        networks = self.compare()["networks"]
        means = self.browser.each("#figures tbody tr:first-child td:not(.change)")
        self.assertEqual(means, [f"{network['mean_trip_time']:.1f} min" for network in networks])
        self.assertIn("Demand is modelled", self.text("#overview"))
        self.assertIn("Newly possible", self.text("#change-key"))  # stop 7 has no route today
        self.assertEqual(len(self.browser.each("#change-map .mark")), len(NAMES))
        self.assertEqual(len(self.browser.each("#transfers .stack")), 2)
        self.assertTrue(any(self.browser.each("#histogram rect", "e.getBBox().height")))

        self.browser.click("#networks button")
        self.assertEqual(self.browser.each("#route-list .badge"), ["1", "2", "3", "4", "F1"])
        self.assertIn("Loop from", self.text("#route-list"))
        self.browser.click('#route-list [data-route="2"]')
        self.assertTrue(self.browser.each(".arrows", "e.getAttribute('d')")[0])
        self.browser.click("[data-layer=riders]")
        self.assertEqual(len(self.browser.each("#route-map .load")), 8)

    def test_the_search_and_the_front_show_when_there_are_any(self) -> None:
        self.report("town", "plan.txt")
        self.assertEqual(self.browser.each("#progress, #front, #change", "e.hidden"), [True] * 3)
        columns = "mean_trip_time total_route_time"
        write_table(self.folder / "progress.csv", f"seconds cost {columns}", [(0, 1, 12, 30)])
        write_table(self.folder / "front.csv", columns, [(12, 24), (9, 30), (8, 45)])
        self.report("town", "plan.txt")
        self.assertEqual(len(self.browser.each("#progress .curve")), 3)
        self.assertEqual(len(self.browser.each("#front circle")), 3 + 1)

    def test_services_are_compared_door_to_door(self) -> None:
        self.add_services()
        front = "mean_perceived_time buses_in_service service_file"
        write_table(self.folder / "redesign/front.csv", front, [(30, 2, "a.csv"), (20, 4, "b.csv")])
        networks = self.report("town", "town/service.csv", "redesign/service.csv")["networks"]
        self.assertEqual(self.browser.each("#networks button"), ["Today", "Redesign"])
        means = self.browser.each("#figures tbody tr:first-child td:not(.change)")
        self.assertEqual(means, [f"{each['mean_journey_time']:.1f} min" for each in networks])
        self.assertRegex(self.text("#figures"), r"Bus-hours an hour\s+1\.8\s+3\.3")
        self.assertIn("more bus-hours", self.text("#verdict"))
        self.assertEqual(len(self.browser.each("#transfers .stack span")), 2 * 3)
        self.assertEqual(len(self.browser.each("#front circle")), 2 + 2)
        self.assertNotIn("left out.", self.text("#overview"))

        self.browser.click("#networks button")
        self.assertEqual(self.browser.each("#route-list .badge"), [MARKUP, "110", "110", "Metro"])
        self.assertEqual(self.text("#route-count"), "2 bus lines and 1 other")
        self.assertIn("subway · every 10 min · 2 min · 2 stops", self.text("#route-list"))
        self.assertEqual(self.browser.each("b, i, img"), [])
        self.browser.click('#route-list [data-route="3"]')
        self.assertEqual(self.browser.each(".calls li")[0], NAMES[8])

    def test_estimated_buses_are_never_shown_as_todays(self) -> None:
        self.add_services()
        networks = self.compare()["networks"]
        self.assertIn("routeloom redesign", self.text("#overview"))
        self.assertRegex(self.text("#figures"), rf"estimated\s+\u2013\s+{networks[1]['buses']}\s")
        self.browser.click("#networks button")
        self.assertIn("not estimated for today", self.text("#tiles"))
        self.assertNotIn("every", self.text("#route-list"))

    def test_routes_beside_a_service_get_estimated_headways(self) -> None:
        self.add_services()
        networks = self.report("town", "town/service.csv", "plan.txt", width=360)["networks"]
        self.assertEqual([each["buses_estimated"] for each in networks], [False, True])
        self.assertEqual(self.browser.each("#route-list .badge"), ["1", "2", "Metro"])
        self.assertIn("plan was given as routes", self.text("#assumptions"))
        self.assertEqual(self.browser.value("document.documentElement.scrollWidth"), 360)

    def test_todays_routes_stand_in_for_a_service_that_the_city_lacks(self) -> None:
        write_table(self.folder / "s.csv", "line headway stops", [("#1", 10, "1-2-5")])
        self.report("town", "existing.txt", "s.csv")
        self.assertRegex(self.text("#figures"), r"Bus-hours an hour\s+\u2013\s+1\.2")
        self.browser.click("#networks button")
        self.browser.click("#edit")
        self.assertIn("0.0 to spare", self.text("#budget-left"))

    def test_a_phone_needs_no_sideways_scrolling_and_can_pinch(self) -> None:
        self.compare(width=360)
        self.browser.click('#route-list [data-route="1"]')
        self.assertEqual(self.chosen(), ["1"])
        self.assertEqual(self.browser.value("document.documentElement.scrollWidth"), 360)
        before, (x, y) = self.map_width(), self.browser.middle("#route-map")
        for kind, gap in (("Start", 30), ("Move", 60), ("Move", 90), ("End", 0)):
            fingers = [{"x": x + side * gap, "y": y, "id": side + 1} for side in (-1, 1) if gap]
            self.browser.call("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=fingers)
            self.browser.settle()
        self.assertAlmostEqual(self.map_width() / before, 3, delta=0.1)

    def test_a_city_without_positions_and_a_network_that_carries_nobody(self) -> None:
        write_table(self.town / "nodes.csv", "id", [[stop] for stop in range(1, 10)])
        (self.town / "city.json").unlink()
        (self.folder / "idle.txt").write_text("Idle\n1\n5\n")
        self.report("town", "idle.txt", "plan.txt", "idle.txt")
        self.assertIn("Schematic", self.text("#route-key"))
        self.assertGreater(self.map_width(), 300)
        self.assertNotIn("modelled", self.text("body"))
        self.browser.click("#route-list button")
        self.assertEqual(self.chosen(), ["1"])
