/* REINFORCE on whole networks of plain routes, with the mean cost of several as their baseline. */
#pragma once

#include "train/learning.h"

/* Means over the networks. */
typedef struct {
    double cost, feasible, loss;
    double entropy; /* of a decision */
} WholeNetworksResult;

bool learn_from_networks(const Learning *learning, int rollouts, WholeNetworksResult *result,
                         Error *error);
