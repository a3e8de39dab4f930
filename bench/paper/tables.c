#include "bench/paper/tables.h"

#include "bench/paper/published.h"

void write_cost_row(FILE *out, const Ledger *ledger, Cell cell, const char *city) {
    Summary ours = ledger_summary(ledger, cell, COST, NULL), theirs = published_cost(cell);
    if (!ours.count)
        return;
    fprintf(out, "| %-8s | %5.1f | %-6s | %5d | %.3f ± %.3f |", city, cell.tenths / 10.0,
            VARIANT_NAMES[cell.variant], ours.count, ours.mean, ours.deviation);
    if (theirs.count)
        fprintf(out, " %.3f ± %.3f | %+8.1f |", theirs.mean, theirs.deviation,
                (ours.mean - theirs.mean) / theirs.deviation);
    else
        fprintf(out, " %13s | %8s |", "", "");
    fprintf(out, " %8.0f |\n", ledger_summary(ledger, cell, FEASIBLE, NULL).mean * ours.count);
}

void write_cost_header(FILE *out) {
    fputs("| City     | Alpha | Method | Seeds | Our cost      | The paper's   | Gap (sd) | "
          "Feasible |\n"
          "|----------|------:|--------|------:|---------------|---------------|---------:|--------"
          "-:|\n",
          out);
}

void write_cost_table(FILE *out, const Ledger *ledger) {
    const Variant variants[] = {LC_100, EA, NEA, PC_EA};
    write_cost_header(out);
    for (Benchmark city = MANDL; city < BENCHMARKS; city++)
        for (int tenths = 0; tenths <= 10; tenths += 5)
            for (int i = 0; i < 4; i++)
                write_cost_row(out, ledger, (Cell){city, variants[i], tenths},
                               BENCHMARK_NAMES[city]);
}

static void write_long_row(FILE *out, const Ledger *ledger, Cell cell) {
    const double *theirs = published_figures(cell);
    int seeds = ledger_summary(ledger, cell, COST, NULL).count;
    fprintf(out, "| %s | %s | %d |", BENCHMARK_NAMES[cell.city],
            cell.variant == NEA_LONG ? "NEA" : "PC-EA", seeds);
    for (Figure figure = TRIP_MINUTES; figure <= DUN; figure++) {
        int decimals = figure == TRIP_MINUTES ? 2 : figure == ROUTE_MINUTES ? 0 : 1;
        if (seeds)
            fprintf(out, " %.*f", decimals, ledger_summary(ledger, cell, figure, NULL).mean);
        else
            fputs(" not run", out);
        fprintf(out, " (%.*f) |", decimals, theirs[figure - TRIP_MINUTES]);
    }
    fputc('\n', out);
}

static void write_long_table(FILE *out, const Ledger *ledger, int tenths) {
    fputs("| City | Method | Seeds | Mean trip time | Total route time | d0 | d1 | d2 | dun |\n"
          "|---|---|--:|--:|--:|--:|--:|--:|--:|\n",
          out);
    for (Benchmark city = MANDL; city < BENCHMARKS; city++)
        for (Variant variant = NEA_LONG; variant <= PC_EA_LONG; variant++)
            if (published_figures((Cell){city, variant, tenths}))
                write_long_row(out, ledger, (Cell){city, variant, tenths});
}

void write_passenger_table(FILE *out, const Ledger *ledger) {
    write_long_table(out, ledger, 10);
}

void write_operator_table(FILE *out, const Ledger *ledger) {
    write_long_table(out, ledger, 0);
}
