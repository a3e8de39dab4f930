/* The stages by which a team of chains reaches a goal. */
#pragma once

#include "evo/team.h"

/* Spends that share of the budget on the team's goal. */
void anneal(Team *team, double share);

/* A cooling that suits that share of the budget: the less time, the cooler it must begin. */
Stage cooling(const Team *team, Goal goal, double share);
