/* The trade-off between trip time and route time as alpha goes from 0 to 1. */
#include <stdlib.h>

#include "base/memory.h"
#include "bench/paper/tables.h"
#include "report/plot.h"

enum { CURVES = 4, PANELS = BENCHMARKS - MUMFORD1, ALPHAS = 11 };

/* Only of the seeds that were swept, or it would jump at the alphas where Table 2 has more. */
static Series curve(const Ledger *ledger, Benchmark city, Variant variant, PlotPoint *points) {
    Series series = {VARIANT_NAMES[variant], variant == LC_40K ? PC_EA + 1 : (int)variant, 0,
                     points};
    for (int tenths = 0; tenths < ALPHAS; tenths++) {
        Cell cell = {city, variant, tenths}, swept = {city, NEURAL_ONLY, tenths};
        Summary x = ledger_summary(ledger, cell, TRIP_MINUTES, &swept);
        Summary y = ledger_summary(ledger, cell, ROUTE_MINUTES, &swept);
        if (x.count)
            points[series.count++] = (PlotPoint){x.mean, y.mean, x.deviation, y.deviation};
    }
    return series;
}

static bool write_figure(const Ledger *ledger, const char *folder, int number, Variant extra,
                         Error *error) {
    const Variant variants[CURVES] = {LC_100, EA, NEA, extra};
    PlotPoint points[PANELS][CURVES][ALPHAS];
    Series series[PANELS][CURVES];
    Panel panels[PANELS];
    for (int p = 0; p < PANELS; p++) {
        for (int c = 0; c < CURVES; c++)
            series[p][c] = curve(ledger, (Benchmark)(MUMFORD1 + p), variants[c], points[p][c]);
        panels[p] = (Panel){BENCHMARK_NAMES[MUMFORD1 + p], CURVES, series[p]};
    }
    char *path = format_text("%s/figure%d.svg", folder, number);
    bool ok = plot_write(
        &(Plot){"Mean trip time (minutes)", "Total route time (minutes)", PANELS, panels}, path,
        error);
    free(path);
    return ok;
}

bool write_figures(const Ledger *ledger, const char *folder, Error *error) {
    return write_figure(ledger, folder, 3, LC_40K, error) &&
           write_figure(ledger, folder, 4, NEURAL_ONLY, error) &&
           write_figure(ledger, folder, 5, PC_EA, error);
}
