"""Reads the event files of real training runs with TensorBoard's own reader."""

import csv
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from tensorboard.backend.event_processing.event_accumulator import EventAccumulator

PROGRAM = os.environ["ROUTELOOM"]
MPIRUN = os.environ.get("MPIRUN", "")
RELEASE = Path(__file__).parents[1] / "compat" / "0.1.0" / "stored"

# Nine cities to train on, so three steps an epoch.
SMALL = "--cities 10 --stops 8 --routes 3 --max-stops 5 --batch-size 3 --layers 2 --residual yes"
COLUMNS = {
    "cost/training": "cost",
    "cost/feasible_share": "feasible",
    "cost/validation": "validation_cost",
    "loss/policy": "policy_loss",
    "gradient_norm/all": "gradient_norm",
}

Series = dict[str, list[tuple[int, float]]]


def read(folder: Path) -> Series:
    """Every point, with no purging of repeated steps, which would hide a fault."""
    reader = EventAccumulator(str(folder), {"scalars": 0}, purge_orphaned_data=False).Reload()
    return {
        tag: [(point.step, point.value) for point in reader.Scalars(tag)]
        for tag in reader.Tags()["scalars"]
    }


class Events(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def command(self, name: str, flags: str) -> list[str]:
        out = str(self.folder / f"{name}.safetensors")
        return [PROGRAM, "train", "--device", "cpu", "--json", "--out", out, *flags.split()]

    def train(self, name: str, flags: str, launcher: tuple[str, ...] = ()) -> Series:
        run = subprocess.run([*launcher, *self.command(name, flags)], capture_output=True)
        self.assertEqual(run.returncode, 0, run.stderr)
        return read(Path(json.loads(run.stdout)["events"]))

    def event_file(self, name: str) -> Path:
        (only,) = (self.folder / f"{name}.events").iterdir()
        return only

    def assert_matches_log(self, name: str, series: Series) -> None:
        rows = list(csv.DictReader((self.folder / f"{name}.log.csv").read_text().splitlines()))
        for tag, column in COLUMNS.items():
            logged = [(int(row["step"]), float(row[column])) for row in rows if row[column]]
            self.assertEqual([step for step, _ in series[tag]], [step for step, _ in logged], tag)
            for (_, ours), (_, theirs) in zip(series[tag], logged, strict=True):
                self.assertAlmostEqual(ours, theirs, delta=1e-3 * abs(theirs), msg=tag)

    def test_the_figures_are_those_of_the_run(self) -> None:
        began = time.time()
        series = self.train("run", f"{SMALL} --epochs 45 --lr 0.002")
        self.assert_matches_log("run", series)
        self.assertAlmostEqual(series["recipe/learning_rate"][0][1], 0.002)
        groups = [tag for tag in series if tag.startswith("gradient_norm/") and "all" not in tag]
        self.assertIn("gradient_norm/backbone.1", groups)
        for index, (_, whole) in enumerate(series["gradient_norm/all"]):
            parts = math.hypot(*(series[tag][index][1] for tag in groups))
            self.assertAlmostEqual(parts, whole, delta=1e-4 * whole)
        for tag in ("attention_entropy/layer_0", "attention_entropy/layer_1", "spread/layer_1"):
            self.assertEqual([step for step, _ in series[tag]], [*range(0, 135, 10), 135])
        self.assertNotIn("spread/layer_2", series)
        reader = EventAccumulator(str(self.folder / "run.events")).Reload()
        self.assertEqual(reader.file_version, 2)
        self.assertAlmostEqual(reader.FirstEventTimestamp(), began, delta=600)

    def test_inspect_gives_the_same_figures(self) -> None:
        series = self.train("run", f"{SMALL} --epochs 1")
        inspect = [PROGRAM, "inspect", str(self.folder / "run.safetensors"), "--json"]
        layers = json.loads(subprocess.check_output([*inspect, "--device", "cpu"]))["layers"]
        self.assertEqual(len(layers), 2)
        for index, layer in enumerate(layers):
            for name, value in layer.items():
                self.assertAlmostEqual(series[f"{name}/layer_{index}"][-1][1] / value, 1, places=5)

    def test_a_recipe_adds_figures_of_its_own(self) -> None:
        flags = "--recipe best --policy savings --cities 10 --stops 12 --rollouts 2 --epochs 2"
        series = self.train("run", flags)
        self.assert_matches_log("run", series)
        self.assertTrue(all(value > 0 for _, value in series["recipe/route_entropy"]))
        self.assertFalse([tag for tag in series if "layer" in tag])

    def test_a_resumed_run_gives_the_events_of_an_unbroken_one(self) -> None:
        whole = self.train("whole", f"{SMALL} --epochs 20 --threads 1")
        for _ in range(4):
            flags = f"{SMALL} --epochs 20 --resume --time-limit 0.001"
            stopped = subprocess.run(self.command("parts", flags), capture_output=True)
            self.assertEqual(stopped.returncode, 1)
        self.assertEqual(self.train("parts", f"{SMALL} --epochs 20 --resume --threads 3"), whole)

    def test_events_that_ran_ahead_of_the_state_or_were_torn_are_cut_off(self) -> None:
        whole = self.train("whole", f"{SMALL} --epochs 20")
        self.train("half", f"{SMALL} --epochs 10")
        ahead, saved = self.event_file("whole").read_bytes(), self.event_file("half").stat().st_size
        state = (self.folder / "half.state").read_bytes()
        for size in (saved + 5, saved + 40, len(ahead) - 1, len(ahead)):
            self.event_file("half").write_bytes(ahead[:size])
            (self.folder / "half.state").write_bytes(state)
            self.assertEqual(self.train("half", f"{SMALL} --epochs 20 --resume"), whole)

    def test_kills_leave_each_step_once(self) -> None:
        for kill in range(6):
            command = self.command("killed", f"{SMALL} --epochs 100000 --resume")
            with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as run:
                assert run.stderr
                epochs = (line for line in run.stderr if line.startswith("epoch"))
                next(epochs), next(epochs)
                time.sleep(0.003 * kill)
                run.kill()
        steps = len((self.folder / "killed.log.csv").read_text().splitlines())
        epochs_in_all = steps // 3 + 4
        flags = f"{SMALL} --epochs {epochs_in_all}"
        self.assertEqual(self.train("killed", f"{flags} --resume"), self.train("whole", flags))

    def test_a_new_run_replaces_the_events_of_the_last(self) -> None:
        self.train("run", f"{SMALL} --epochs 3")
        self.assert_matches_log("run", self.train("run", f"{SMALL} --epochs 1 --seed 1"))

    def test_a_state_of_the_first_release_gets_its_earlier_steps(self) -> None:
        shutil.copy(RELEASE / "paper.state", self.folder)
        shutil.copy(RELEASE / "cities.gz", self.folder)
        flags = f"--data {self.folder}/cities.gz --batch-size 5 --epochs 2 --seed 1 --resume"
        series = self.train("paper", flags)
        self.assert_matches_log("paper", series)
        self.assertEqual([step for step, _ in series["gradient_norm/halt"]], [3, 4])

    @unittest.skipUnless(MPIRUN, "needs MPI=1")
    def test_ranks_write_one_file_with_the_means_of_all(self) -> None:
        ranks = (MPIRUN, "-n", "2")
        self.train("ranks", f"{SMALL} --epochs 1", ranks)
        shared = self.train("ranks", f"{SMALL} --epochs 2 --resume", ranks)
        self.event_file("ranks")
        self.assert_matches_log("ranks", shared)
        alone = self.train("alone", f"{SMALL} --epochs 2")
        for tag in ("cost/training", "gradient_norm/all", "gradient_norm/backbone.0"):
            self.assertAlmostEqual(shared[tag][0][1] / alone[tag][0][1], 1, places=3, msg=tag)


if __name__ == "__main__":
    result = unittest.main(exit=False, verbosity=2).result
    failed, skipped = len(result.failures) + len(result.errors), len(result.skipped)
    print(f"{result.testsRun - failed - skipped} passed, {failed} failed, {skipped} skipped")
    sys.exit(0 if result.wasSuccessful() and result.testsRun else 1)
