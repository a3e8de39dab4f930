"""What the map draws of a city's shapes, and the street map that it loads only when asked."""

import base64
import json
import math
from typing import Any

from pages import PageTest
from town import LINKS, write_table

DOT = base64.b64encode(b'<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>').decode()


def feature(kind: str, shape: str, coordinates: object, **more: str) -> object:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"kind": kind, **more}, "geometry": geometry}


class Map(PageTest):
    def setUp(self) -> None:
        super().setUp()
        self.add_services()

    def test_lines_follow_their_ways_and_show_frequency_and_guesses(self) -> None:
        bend = [[13.415, 52.5], [13.4075, 52.504], [13.4, 52.5]]
        lake = [[[13.404, 52.494], [13.411, 52.494], [13.408, 52.497], [13.404, 52.494]]]
        features = [
            feature("link", "LineString", bend, **{"from": "2", "to": "1"}),
            feature("water", "Polygon", lake),
            feature("main_street", "LineString", [[13.4, 52.485], [13.43, 52.485]]),
        ]
        (self.town / "map.geojson").write_text(json.dumps({"features": features}))
        links = [(*ab, 3, "guess" if ab == (5, 6) else "road") for ab in LINKS]
        write_table(self.town / "links.csv", "from to travel_time source", links)
        lines = [("A", 60, "1-2"), ("B", 10, "4-5-6"), ("C", 20, "7>8"), ("C", 20, "7>8>9")]
        write_table(self.folder / "s.csv", "line headway stops", lines)
        self.report("town", "s.csv")

        (_, north), (_, south) = (self.stop_on("#route-map", stop) for stop in (1, 4))
        rise = self.browser.each("#route-map [data-route='1']", "e.getBBox().height")[0]
        self.assertAlmostEqual(rise / (south - north), 0.4, delta=0.02)
        self.assertEqual(len(self.browser.each("#route-map :is(.water, .main-street)")), 2)

        dashes = "getComputedStyle(e).strokeDasharray"
        looks = f"[e.dataset.route, +e.getAttribute('stroke-width'), {dashes}]"
        drawn = self.browser.each("#route-map path[data-route]", looks)
        hourly, often, guessed, together, both, alone = drawn
        self.assertEqual([look[2] != "none" for look in drawn], [look is guessed for look in drawn])
        self.assertEqual([often[1]] * 2, [together[1], both[1]])  # two of every 20 make every 10
        self.assertTrue(hourly[1] < alone[1] < often[1])
        self.assertIn("Guessed link", self.text("#route-key"))

    def answer_tiles(self, **answer: object) -> Any:
        """Stands in for the tile server, so that no request leaves the browser."""
        self.browser.call("Fetch.enable", patterns=[{"urlPattern": "http*"}])
        self.addCleanup(self.browser.call, "Fetch.disable")
        self.assertEqual(self.browser.each(".credit", "e.hidden")[0], True)
        self.browser.click("#show-tiles")
        wanted = set(self.browser.each("image", "e.href.baseVal"))
        self.assertTrue(wanted)
        answered: set[str] = set()
        while wanted:
            for paused in self.browser.seen("Fetch.requestPaused"):
                if paused["requestId"] not in answered:
                    answered.add(paused["requestId"])
                    wanted.discard(paused["request"]["url"])
                    self.browser.call(
                        "Fetch.fulfillRequest", requestId=paused["requestId"], **answer
                    )
            self.browser.settle()
        self.allowed = self.browser.requests()[1:]

    def test_tiles_come_only_when_asked_with_their_credit_and_in_their_place(self) -> None:
        self.report("town", "town/service.csv")
        self.check_page()
        image = [{"name": "Content-Type", "value": "image/svg+xml"}]
        self.answer_tiles(responseCode=200, responseHeaders=image, body=DOT)
        self.assertEqual(self.text("#route-map .credit"), "© OpenStreetMap contributors")
        self.assertEqual(self.browser.each("#no-tiles", "e.hidden"), [True])

        x, y = self.stop_on("#route-map", 5)
        tiles = self.browser.each(
            "#route-map image", "[e.href.baseVal, e.getBoundingClientRect().toJSON()]"
        )
        zoom = int(tiles[0][0].split("/")[-3])
        east = (13.415 + 180) / 360 * 2**zoom
        south = (1 - math.log(math.tan(math.radians(45 + 52.49 / 2))) / math.pi) / 2 * 2**zoom
        box = dict(tiles)[f"https://tile.openstreetmap.org/{zoom}/{int(east)}/{int(south)}.png"]
        self.assertAlmostEqual(box["x"] + east % 1 * box["width"], x, delta=1)
        self.assertAlmostEqual(box["y"] + south % 1 * box["height"], y, delta=1)
        self.assertTrue(180 < box["width"] < 364)

        self.browser.click("#show-tiles")
        self.assertEqual(self.browser.each("image"), [])

    def test_tiles_that_are_no_images_are_explained(self) -> None:
        self.report("town", "town/service.csv")
        self.answer_tiles(responseCode=200, body="")
        self.browser.value(
            "(async () => { while (document.getElementById('no-tiles').hidden)"
            " await new Promise(requestAnimationFrame); })()"
        )
        self.assertIn("did not load", self.text("#no-tiles"))

    def test_print_has_every_table_whole_and_no_controls(self) -> None:
        self.report("town", "town/service.csv", "redesign/service.csv")
        self.browser.call("Emulation.setEmulatedMedia", media="print")
        self.addCleanup(self.browser.call, "Emulation.setEmulatedMedia", media="")
        self.assertNotIn(True, self.browser.each(".button, .zoom, nav", "e.checkVisibility()"))
        self.assertEqual(
            set(self.browser.each(".scroll", "getComputedStyle(e).overflow")), {"visible"}
        )
