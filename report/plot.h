/* Line plots with error bars, as SVG. */
#pragma once

#include <stdio.h>

#include "base/error.h"

typedef struct {
    double x, y;
    double x_error, y_error; /* either way; 0 for no bar */
} PlotPoint;

typedef struct {
    const char *name;
    int style; /* which colour and marker; keep it the same for a name across plots */
    int count;
    const PlotPoint *points;
} Series;

typedef struct {
    const char *title;
    int count;
    const Series *series;
} Panel;

/* Panels side by side, each on its own scales, above the legend of the first. */
typedef struct {
    const char *x_label, *y_label;
    int count;
    const Panel *panels;
} Plot;

bool plot_write(const Plot *plot, const char *path, Error *error);

/* Any bytes, as the text of an element. What XML cannot hold becomes U+FFFD. */
void svg_write_text(FILE *out, const char *text);
