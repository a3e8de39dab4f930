import itertools

import numpy as np
import pytest

import routeloom
from routeloom.env import ConstructionEnv

SEARCH = {"iterations": 5, "population": 4, "samples": 1}


def test_the_mutators_child_can_win(city):
    best = routeloom.plan(city, iterations=50)
    given = {**SEARCH, "neural_only": True}
    idle = routeloom.plan(city, mutator=lambda routes, _: routes, **given)
    assert idle["cost"] == pytest.approx(idle["initial_cost"], rel=1e-5)
    result = routeloom.plan(city, mutator=lambda *_: best.network.to_numpy(), **given)
    assert result["network"] == best["network"]
    assert result["cost"] < idle["cost"]


def test_a_mutator_that_uses_the_library_repeats_at_any_thread_count(city, root):
    env, scorer = ConstructionEnv(city), routeloom.Scorer(city)

    def rebuild(routes, rng):
        del routes[rng.integers(len(routes))]
        seen, over = env.reset(options={"start": routes})[0], False
        while not over:
            seen, reward, over, _, _ = env.step(rng.choice(np.flatnonzero(seen["action_mask"])))
        assert scorer.score([seen["routes"]])["cost"][0] == pytest.approx(-reward, rel=1e-5)
        return seen["routes"]

    # The built-in policy's first network would leave random routes nothing to improve.
    given = {**SEARCH, "checkpoint": root / "checkpoints/seed3.safetensors"}
    one, three = (routeloom.plan(city, mutator=rebuild, threads=n, **given) for n in (1, 3))
    assert one["network"] == three["network"]
    assert one["cost"] < one["initial_cost"]


def test_its_exception_ends_the_search(city):
    calls = itertools.count()

    def fail(routes, _):
        return routes if next(calls) < 3 else 1 / 0

    with pytest.raises(ZeroDivisionError):
        routeloom.plan(city, mutator=fail, time_limit=600, samples=1)
    assert next(calls) == 4


@pytest.mark.parametrize("route", [[], [3], [0, 0], [0, 99], [0, -1, 1], [0, 65537], [0, 1] * 9])
def test_an_illegal_child_is_an_error(city, route):
    with pytest.raises(routeloom.InputError, match="mutator"):
        routeloom.plan(city, mutator=lambda routes, _: [route, *routes[1:]], **SEARCH)


def test_a_method_without_mutators_is_an_error(city):
    with pytest.raises(routeloom.InputError, match="nea"):
        routeloom.plan(city, mutator=lambda routes, _: routes, method="anneal")
