/* The paper's claims, each as a comparison of mean costs on the same seeds. */
#include "base/memory.h"
#include "bench/paper/experiments.h"
#include "bench/paper/published.h"
#include "bench/paper/tables.h"

enum {
    LOW_ALPHAS = ONLY(0) | ONLY(5),
    END_ALPHAS = ONLY(0) | ONLY(10),
    MIDDLE_ALPHAS = ALL_ALPHAS & ~END_ALPHAS,
};

/* In each case `first` costs less than `second`, or, with a margin, is within that share of it. */
static const struct {
    const char *text;
    Variant first, second;
    unsigned cities, tenths;
    double margin;
} CLAIMS[] = {
    {"NEA beats EA on Mumford1 to 3 at alpha 0 and 0.5", NEA, EA, LARGE_CITIES, LOW_ALPHAS, 0},
    {"NEA beats EA on Mumford1 and 3 at alpha 1", NEA, EA, ONLY(MUMFORD1) | ONLY(MUMFORD3),
     ONLY(10), 0},
    {"On Mandl, NEA and EA are alike (within 2%)", NEA, EA, ONLY(MANDL), THREE_ALPHAS, 0.02},
    {"NEA beats PC-EA on Mumford1 to 3 at alpha 0 and 0.5", NEA, PC_EA, LARGE_CITIES, LOW_ALPHAS,
     0},
    {"So does EA", EA, PC_EA, LARGE_CITIES, LOW_ALPHAS, 0},
    {"At alpha 1, PC-EA beats NEA on Mumford1 to 3", PC_EA, NEA, LARGE_CITIES, ONLY(10), 0},
    {"NEA beats its neural-only form at alpha 0 and 1", NEA, NEURAL_ONLY, LARGE_CITIES, END_ALPHAS,
     0},
    {"Between those the two are alike (within 2%)", NEA, NEURAL_ONLY, LARGE_CITIES, MIDDLE_ALPHAS,
     0.02},
    {"Sampling as many networks does not match search: EA beats LC-40k", EA, LC_40K, ONLY(MUMFORD1),
     THREE_ALPHAS, 0},
};

typedef struct {
    int cases, run, held;
} Evidence;

static void weigh(Evidence *evidence, bool run, bool held) {
    evidence->cases++;
    evidence->run += run;
    evidence->held += run && held;
}

static void write_claim(FILE *out, const char *text, Evidence e) {
    const char *verdict = !e.run            ? "not run"
                          : e.held == e.run ? "held"
                          : e.held          ? "held in part"
                                            : "did not hold";
    fprintf(out, "| %s | %s | %d of %d", text, verdict, e.held, e.run);
    if (e.run < e.cases)
        fprintf(out, "; %d not run", e.cases - e.run);
    fputs(" |\n", out);
}

void write_claims_table(FILE *out, const Ledger *ledger) {
    fputs("| The paper's claim | Here | Cases in which it held |\n|---|---|---|\n", out);
    for (int c = 0; c < COUNT_OF(CLAIMS); c++) {
        Evidence evidence = {0};
        for (Benchmark city = MANDL; city < BENCHMARKS; city++)
            for (int tenths = 0; tenths <= 10; tenths++) {
                if (!(CLAIMS[c].cities & ONLY(city)) || !(CLAIMS[c].tenths & ONLY(tenths)))
                    continue;
                Cell first = {city, CLAIMS[c].first, tenths},
                     second = {city, CLAIMS[c].second, tenths};
                Summary a = ledger_summary(ledger, first, COST, &second),
                        b = ledger_summary(ledger, second, COST, &first);
                double margin = CLAIMS[c].margin * b.mean;
                weigh(&evidence, a.count > 0,
                      margin > 0 ? fabs(a.mean - b.mean) <= margin : a.mean < b.mean);
            }
        write_claim(out, CLAIMS[c].text, evidence);
    }

    Evidence cheapest = {0}, feasible = {0};
    for (Benchmark city = MUMFORD1; city < BENCHMARKS; city++) {
        Summary ours = ledger_summary(ledger, (Cell){city, NEA_LONG, 0}, ROUTE_MINUTES, NULL);
        weigh(&cheapest, ours.count > 0, ours.mean < earlier_route_time(city));
    }
    write_claim(out, "On Mumford1 to 3, NEA needs less route time than all earlier work in Table 4",
                cheapest);
    for (int i = 0; i < ledger->count; i++)
        weigh(&feasible, true, ledger->results[i].figures[FEASIBLE] > 0);
    write_claim(out, "Every network is feasible", feasible);
}
