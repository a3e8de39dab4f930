"""Times the engine and PyTorch in turns, on the same inputs and threads.

links_work.py says what is timed for the built-in policy, and work.py for the paper's.
"""

import argparse
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import torch

from links_work import LinksWork
from record import TOLERANCE, Arrays, relative_errors
from work import Work

TURN_SECONDS = 0.25
REST_SECONDS = 0.05  # for the other side's threads to stop spinning

# A batch this large has inputs within rounding of a rectifier's kink: see crosscheck.CLEARANCE.
GRADIENT_TOLERANCE = 1e-2

Timer = Callable[[int], float]  # the mean seconds of so many passes


@dataclass
class Case:
    policy: str
    title: str
    cities: int
    stops: int
    max_stops: int
    backward: bool


WORKS: dict[str, Callable[[Path, bool], Any]] = {"links": LinksWork, "gatv2": Work}

CASES = [
    Case("links", "forward and backward, 64 x 60 stops", 64, 60, 20, True),
    Case("links", "forward, 127 stops", 1, 127, 25, False),
    Case("links", "forward, 632 stops", 1, 632, 52, False),
    Case("gatv2", "forward and backward, 64 x 20 stops", 64, 20, 12, True),
    Case("gatv2", "forward, 127 stops", 1, 127, 25, False),
    Case("gatv2", "forward, 632 stops", 1, 632, 52, False),
]


def ask(runner: subprocess.Popen[str]) -> str:
    assert runner.stdout
    return runner.stdout.readline().strip() or sys.exit("The engine's runner stopped.")


def time_ours(runner: subprocess.Popen[str], passes: int) -> float:
    print(passes, file=runner.stdin, flush=True)
    return float(ask(runner))


def time_peer(run: Callable[[], object], threads: int, passes: int) -> float:
    torch.set_num_threads(threads)
    start = time.perf_counter()
    for _ in range(passes):
        run()
    return (time.perf_counter() - start) / passes


def medians(timers: list[Timer], turns: int) -> list[float]:
    for timer in timers:
        timer(1)
    passes = [max(1, round(TURN_SECONDS / timer(1))) for timer in timers]
    seconds: list[list[float]] = [[] for _ in timers]
    for _ in range(turns):
        for timer, count, own in zip(timers, passes, seconds, strict=True):
            time.sleep(REST_SECONDS)
            own.append(timer(count))
    return [statistics.median(own) for own in seconds]


def check(work: Work | LinksWork, results: dict[str, Arrays]) -> float:
    """Stops unless all sides compute what the reference form does. Returns the worst error."""
    expected, worst = work.reference_results(), 0.0
    for side, actual in results.items():
        for name, error in relative_errors(actual, expected).items():
            if error > (GRADIENT_TOLERANCE if name.startswith("gradient.") else TOLERANCE):
                sys.exit(f"{side}: {name} differs from the reference form by {error:.1e}.")
            worst = max(worst, error)
    return worst


def race(case: Case, program: Path, threads: int, turns: int) -> None:
    path = program.with_name("race.safetensors")
    numbers = threads, case.cities, case.stops, case.max_stops, int(case.backward)
    command = [str(part) for part in (program, path, *numbers, case.policy)]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as runner:
        cpu_path = ask(runner)
        work = WORKS[case.policy](path, case.backward)
        torch.compiler.reset()
        results = {"ours": work.our_results()}
        timers: dict[str, Timer] = {"ours": partial(time_ours, runner)}
        for count in {1, threads}:  # small operations can be slower on several threads
            torch.set_num_threads(count)
            for name, form in work.forms().items():
                side = f"{name} on {count} threads"
                results[side] = work.fast_results(form)
                timers[side] = partial(time_peer, partial(work.run, form), count)
        error = check(work, results)
        found = dict(zip(timers, medians([*timers.values()], turns), strict=True))
    ours, *peer = (
        min(seconds for side, seconds in found.items() if side.startswith(kind))
        for kind in ("ours", "eager", "compiled")
    )
    times = "".join(f"{1e3 * seconds:10.3f}" for seconds in (ours, *peer))
    title = f"{case.policy}: {case.title}"
    print(f"{title:43}{cpu_path:>9}{times}{min(peer) / ours:8.1f}{error:9.0e}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("runner", type=Path, help="the program built from runner.c")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--turns", type=int, default=9)
    parser.add_argument("--policy", choices=WORKS, help="only this one")
    arguments = parser.parse_args()
    torch.set_flush_denormal(True)  # as the engine does; threads started later inherit it
    torch.set_num_threads(arguments.threads)
    print(f"PyTorch {torch.__version__}, up to {arguments.threads} threads.", end=" ")
    print(f"Milliseconds a pass: medians of {arguments.turns} turns.")
    print("The ratio is the fastest PyTorch over ours. The error is the worst of all sides.")
    print(f"{'':43}{'path':>9}{'ours':>10}{'eager':>10}{'compiled':>10}{'ratio':>8}{'error':>9}")
    for case in CASES:
        if arguments.policy in (None, case.policy):
            race(case, arguments.runner, arguments.threads, arguments.turns)


if __name__ == "__main__":
    main()
