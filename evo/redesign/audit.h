/* The exact figures of a search's network, and how it stands against each rule. */
#pragma once

#include "evo/goal.h"
#include "evo/redesign/journey_rules.h"
#include "kernels/worker.h"

typedef struct {
    Values values;    /* as the search counts them */
    double perceived; /* as it is reported: the mean over the trips that have a journey */
    double unserved;  /* trips */
    Violations violations;
    int lines, changes;
    double loss, load; /* the worst, if there is a limit on it */
    int losing_stop;
    int short_requirement; /* the first that is not met, if any, */
    double departures;     /* and what its stop has */
} Audit;

/* The rules are those of the problem's exact model. */
Audit audit_network(const JourneyRules *rules, const Network *network);

typedef struct {
    const JourneyRules *rules;
    const Network *network;
    Audit audit; /* the result */
} Audited;

/* The same for many networks, which a GPU scores as one batch. */
bool audit_networks(Worker *worker, int count, Audited *all, Error *error);

/* Whether it breaks RULE_CONNECTED, which takes no evaluation to find. */
bool is_in_pieces(const JourneyRules *rules, const Network *network);
