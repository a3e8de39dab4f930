/* Devices, policies and plans to test with. Each fails the test if it fails. */
#pragma once

#include "evo/plan.h"
#include "test/support/cities.h"
#include "test/support/testing.h"

/* On the fastest CPU path if `backend` is NULL. */
Device test_device(const Backend *backend, int threads);

/* The policy that is built into the program. */
Policy test_policy(const Device *device);

/* Those that the paper's recipe and the savings recipe trained. */
Policy paper_policy(const Device *device);
Policy savings_policy(const Device *device);

/* A generated city, at alpha 0.5 with transfers of 5 minutes. */
Problem test_problem(int stops, Limits limits, uint64_t seed);
void test_problem_free(Problem *problem);

/* A search small enough for a test. */
PlanSettings quick_settings(Method method);

Plan test_plan(const Device *device, const Problem *problem, PlanSettings settings);

/* Routes follow links, repeat no stop, end at terminals and are not too long. */
void assert_legal_routes(const Problem *problem, const Network *network);

void assert_same_routes(const Network *a, const Network *b);
