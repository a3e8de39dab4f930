"""The exports, as programs that are not ours read them."""

import csv
import io
import json
import sys
import zipfile
from pathlib import Path

from town import MARKUP, NAMES, TownTest


class Gtfs(TownTest):
    def notices(self, feed: str) -> dict[str, str]:
        validator = str(Path(sys.executable).with_name("gtfs-validator"))
        self.run_program(validator, "-i", feed, "-o", "verdict")
        verdict = self.folder / "verdict"
        self.assertEqual(json.loads((verdict / "system_errors.json").read_text())["notices"], [])
        notices = json.loads((verdict / "report.json").read_text())["notices"]
        return {notice["code"]: notice["severity"] for notice in notices}

    def test_a_plan_is_valid_with_the_defaults(self) -> None:
        self.routeloom("export", "gtfs", "town", "plan.txt", "--out", "feed.zip")
        notices = self.notices("feed.zip")
        self.assertNotIn("ERROR", notices.values(), notices)

    def test_loops_and_skipped_stops_are_valid_past_midnight(self) -> None:
        flags = ["--fixed=rail.txt", "--hours=23:55-26:00", "--timezone=Europe/Berlin"]
        self.routeloom("export", "gtfs", "town", "existing.txt", "--out", "feed.zip", *flags)
        notices = self.notices("feed.zip")
        self.assertNotIn("ERROR", notices.values(), notices)

    def test_services_are_valid_with_their_rail_and_walks(self) -> None:
        self.add_services()
        for service in ("town/service.csv", "redesign/service.csv"):
            self.routeloom("export", "gtfs", "town", service, "--out=f.zip", "--hours=23:00-26:00")
            notices = self.notices("f.zip")
            self.assertNotIn("ERROR", notices.values(), notices)
        with zipfile.ZipFile(self.folder / "f.zip") as feed:
            routes = csv.DictReader(io.StringIO(feed.read("routes.txt").decode()))
        kinds = [(route["route_short_name"], route["route_type"]) for route in routes]
        self.assertEqual(kinds, [("110", "3"), ("'=2+2", "3"), ("Metro", "1")])

    def test_the_validator_notices_a_missing_stop(self) -> None:
        self.routeloom("export", "gtfs", "town", "plan.txt", "--out", "feed.zip")
        with (
            zipfile.ZipFile(self.folder / "feed.zip") as feed,
            zipfile.ZipFile(self.folder / "broken.zip", "w") as broken,
        ):
            for name in feed.namelist():
                lines = feed.read(name).splitlines(keepends=True)
                broken.writestr(name, b"".join(lines[:-1] if name == "stops.txt" else lines))
        self.assertEqual(self.notices("broken.zip").get("foreign_key_violation"), "ERROR")

    def test_names_stay_text(self) -> None:
        self.routeloom("export", "gtfs", "town", "plan.txt", "--out", "feed.zip")
        with zipfile.ZipFile(self.folder / "feed.zip") as feed:
            stops = csv.DictReader(io.StringIO(feed.read("stops.txt").decode()))
        guarded = [name.replace("=1+1", "'=1+1") for name in NAMES]
        self.assertEqual([stop["stop_name"] for stop in stops], guarded)


class GeoJson(TownTest):
    def ogrinfo(self, routes: str, where: str) -> str:
        self.routeloom("export", "geojson", "town", routes, "--fixed=rail.txt", "--out=n.geojson")
        return self.run_program("ogrinfo", "-ro", "-al", "-where", where, "n.geojson")

    def test_routes_are_lines_along_the_streets(self) -> None:
        text = self.ogrinfo("existing.txt", "kind = 'route'")
        self.assertIn("Feature Count: 5", text)
        self.assertIn("LINESTRING (13.43 52.5,13.43 52.49,13.43 52.48)", text)
        self.assertIn("headway (Real) = ", text)

    def test_a_services_rail_runs_straight(self) -> None:
        self.add_services()
        text = self.ogrinfo("town/service.csv", "mode = 'subway'")
        self.assertIn("route (String) = Metro", text)
        self.assertIn("LINESTRING (13.4 52.48,13.43 52.48)", text)

    def test_stops_are_named_points(self) -> None:
        text = self.ogrinfo("plan.txt", "kind = 'stop'")
        self.assertIn("Feature Count: 9", text)
        self.assertIn(f"name (String) = {MARKUP}", text)
        self.assertIn("POINT (13.4 52.5)", text)

    def test_lines_are_cut_at_the_date_line(self) -> None:
        self.place_stops(west=179.99)
        text = self.ogrinfo("plan.txt", "route = '1'")
        self.assertIn("MULTILINESTRING ((179.99 52.5,180.0 52.5),(-180 52.5,-179.995 52.5,", text)
