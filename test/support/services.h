/* Services to test with, and a second way to score them. */
#pragma once

#include "base/rng.h"
#include "transit/eval/journey_model.h"
#include "transit/model/service.h"

/* Gives the city about `count` walks of up to 10 minutes, in multiples of `unit` from 0. */
void add_random_walks(City *city, int count, double unit, Rng *rng);

/* One-way and two-way lines that may loop and skip stops. A quarter are rail, with hops in
 * multiples of `unit` from 0. Some stops may be left unserved. */
Service random_service(const City *city, int lines, double unit, Rng *rng);

/* The perceived minutes from each stop to `destination`, or INFINITY, by Spiess and Florian's
 * label-setting algorithm on an explicit graph. It shares no code with the evaluator. */
void label_setting_times(const City *city, const Service *service, Perception weights,
                         int destination, double *times);
