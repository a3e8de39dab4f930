"""Reach, access and the comparison, on a city that is worked out in this file.

Today is the example of docs/service.md, with a line on to Z and a walk of 4 minutes from B to W:

    1   A > B       25     every 12
    2   A > X > Y   7, 6   every 12
    3   X > Y > B   4, 4   every 30
    4   Y > B       10     every 6
    5   B > Z       10     every 30

The plan runs 1 both ways in 20 minutes, every 10, and 5 both ways, every 20. With no transfer
penalty the journeys take these minutes, where 27.75, 19.07 and 11.5 are Spiess and Florian's:

    Today  X     Y     B      W      Z          Plan  A    B    W    Z
    A      13    19    27.75  31.75  52.75      A          25   29   45
    X            9.71  19.07  23.07  44.07      B     25        4    20
    Y                  11.5   15.5   36.5       W     29   4         24
    B                         4      25         Z     45   20   24
    W                  4             29
"""

import json
import re

from pages import PageTest
from town import write_table

TODAY = [
    (1, 12, "A>B", "25"),
    (2, 12, "A>X>Y", "7 6"),
    (3, 30, "X>Y>B", "4 4"),
    (4, 6, "Y>B", "10"),
    (5, 30, "B>Z", "10"),
]
PLAN = [(1, 10, "A-B", "20"), (5, 20, "B-Z", "10")]
CENSUS = [
    ("A", 100, 10, 30),
    ("X", 200, 0, 0),
    ("Y", 0, 20, 0),
    ("B", 50, 400, 0),
    ("W", 50, 70, 0),
    ("Z", 100, 500, 10),
]


class Reach(PageTest):
    def setUp(self) -> None:
        super().setUp()
        names = [row[0] for row in CENSUS]
        places = [(name, 50 + 0.004 * (at % 2), 8 + 0.01 * at) for at, name in enumerate(names)]
        write_table(self.town / "nodes.csv", "id lat lon", places)
        links = [(*pair, 5) for pair in ("AX", "XY", "YB", "BW", "BZ")]
        write_table(self.town / "links.csv", "from to travel_time", links)
        trips = [("A", "B", 60), ("X", "B", 30), ("B", "Z", 10)]
        write_table(self.town / "demand.csv", "from to demand", trips)
        write_table(self.town / "walks.csv", "from to minutes", [("B", "W", 4)])
        write_table(self.town / "census.csv", "stop people jobs no_car", CENSUS)
        write_table(self.town / "service.csv", "line headway stops minutes", TODAY)
        write_table(self.folder / "Plan.csv", "line headway stops minutes", PLAN)
        (self.town / "city.json").write_text(json.dumps({"service": "service.csv"}))
        self.report("town", "town/service.csv", "Plan.csv", "--transfer-penalty=0", "--centre=B")

    def test_a_click_shows_what_is_within_each_time(self) -> None:
        self.click_stops("#reach-map-0", "A")
        self.assertEqual(
            self.rows("#reach-table"),
            [
                ["Stops, Today", "2", "4", "5", "6"],
                ["Stops, Plan", "1", "3", "4", "4"],
                ["People, Today", "300", "350", "400", "500"],
                ["People, Plan", "100", "200", "300", "300"],
                ["Jobs, Today", "10", "430", "500", "1,000"],
                ["Jobs, Plan", "10", "480", "980", "980"],
            ],
        )
        dots = self.browser.each("#reach .bands path", "e.getAttribute('d').split('M').length - 1")
        self.assertEqual(dots, [6, 5, 4, 2, 4, 4, 3, 1])

    def test_a_second_click_shows_the_journey_in_both(self) -> None:
        self.click_stops("#reach-map-1", "A", "W")
        # Half take line 1. The others change at Y, where they wait 2.5 and ride 9 on average.
        today = "31.8 min on average: walk 4.0, wait 4.3, ride 23.5; 0.5 transfers"
        self.assertEqual(self.text("#journey-0 p"), today)
        self.assertIn("or take 2 if it comes first", self.text("#journey-0"))
        self.assertEqual(
            self.browser.each("#journey-1 li"),
            ["Wait 5 min, and ride 1 for 20 min to B", "Walk 4 min to W"],
        )
        self.assertEqual(len(self.browser.each("#reach-map-1 .leg")), 2)
        self.browser.enter("#reach-from", "X")
        self.browser.enter("#reach-to", "Z")
        self.assertEqual(self.browser.each(".journey strong"), ["44.1 min", "No journey"])

    def test_access_counts_jobs_and_frequent_service_for_every_column(self) -> None:
        # Today A has 500 jobs within 45 minutes, X 990, B and W 970, and Z 500. In the plan all
        # but X have 980. Buses are frequent at A, X and Y today, and then at A, B and so W.
        self.assertEqual(
            [row for row in self.rows("#access-table") if len(row) > 1],
            [
                ["Of the average resident", "790", "588", "\u221225.6%"],
                ["Averaged over no car", "500", "980", "+96.0%"],
                ["People", "300 60%", "200 40%", "\u221233.3%"],
                ["Jobs", "30 3%", "480 48%", "+1,500.0%"],
                ["No car", "30 75%", "30 75%", "0.0%"],
                ["No car", "14", "24", "+71.4%"],
            ],
        )

    def test_lines_trips_and_stops_that_lose_are_named(self) -> None:
        fates = [(row[0], re.match("[a-z]+ed", row[1])) for row in self.rows("#line-table")]
        self.assertEqual(
            [f"{line} {fate and fate[0]}" for line, fate in fates],
            ["1 rerouted", "5 rerouted", "2 dropped", "3 dropped", "4 dropped"],
        )
        self.assertEqual(
            self.browser.each(".fates li"),
            ["70%Quicker by 1 to 1070 trips an hour", "30%No longer possible30 trips an hour"],
        )
        self.assertEqual(
            self.rows("#lost-service"), [["X", "30", "no walk"], ["Y", "0", "no walk"]]
        )
        self.assertEqual([row[0] for row in self.rows("#lost-direct")], ["X", "Y"])
        self.assertIn("and 1 gains it. The centre is B", self.text("#lost-direct"))
        self.assertEqual(len(self.rows("#sensitivity-table")), 7)
        self.assertRegex(self.text("#sureness"), r"journeys are .*\d%")
