/* A ledger beside the paper, as Markdown tables. What has not been run shows as that. */
#pragma once

#include <stdio.h>

#include "bench/paper/ledger.h"

void write_cost_table(FILE *out, const Ledger *ledger);      /* Table 2 */
void write_passenger_table(FILE *out, const Ledger *ledger); /* Table 3 */
void write_operator_table(FILE *out, const Ledger *ledger);  /* Table 4 */
void write_claims_table(FILE *out, const Ledger *ledger);

/* The parts of Table 2, padded so that it also reads well in a terminal. */
void write_cost_header(FILE *out);
void write_cost_row(FILE *out, const Ledger *ledger, Cell cell, const char *city);

/* Figures 3 to 5, as SVG files in that folder. */
bool write_figures(const Ledger *ledger, const char *folder, Error *error);
