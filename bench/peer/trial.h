/* Our side of the cross-check: a few seeded episodes, their gradient, and two steps of Adam. */
#pragma once

#include "bench/peer/scene.h"

/* Fills an empty record with what bench/peer/crosscheck.py needs to repeat the work: the scene,
 * the notes "stages" and "training", and the arrays "warm_up.*". Beside them go our results:
 *   embeddings       [routes * episodes * stops][WIDTH]
 *   options          the log-probabilities of all legal options, decision by decision, ascending
 *   log_probability  [routes][episodes], of what was chosen
 *   cost             [episodes]
 *   gradient.*       of the REINFORCE loss, for each parameter
 *   adam.*           how far each parameter moved */
bool run_trial(const Backend *backend, Checkpoint *record, Error *error);
