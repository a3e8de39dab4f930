#include "report/plot.h"

#include <math.h>

#include "base/file.h"
#include "base/memory.h"

enum {
    PANEL_WIDTH = 340,
    HEIGHT = 360,
    LEFT = 64,
    RIGHT = 12,
    TOP = 30,
    BOTTOM = 84,
    LEGEND_STEP = 140,
    MOST_MARKERS = 60 /* more would blur into a thick line */
};

/* Okabe and Ito's colours, which stay distinct under colour blindness, each with its own marker. */
static const struct {
    const char *colour, *marker;
} STYLES[] = {
    {"#0072b2", "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0"},
    {"#d55e00", "m-3-3h6v6h-6z"},
    {"#009e73", "m0-4l4 7h-8z"},
    {"#cc79a7", "m0-4l4 4l-4 4l-4-4z"},
    {"#e69f00", "m0 4l4-7h-8z"},
    {"#444444", "m-4 0l7-4v8z"},
};

/* Maps values from low to high onto pixels from start to end. */
typedef struct {
    double low, high, step;
    double start, end;
} Axis;

/* The length of the UTF-8 character there, or 0 if XML has no place for it. */
static int character_length(const unsigned char *at) {
    static const unsigned LEAST[] = {0, ' ', 0xa0, 0x800, 0x10000}; /* past the control codes */
    int length = *at < 0x80   ? 1
                 : *at < 0xc0 ? 0
                 : *at < 0xe0 ? 2
                 : *at < 0xf0 ? 3
                 : *at < 0xf8 ? 4
                              : 0;
    unsigned code = length == 1 ? *at : *at & 0x7fu >> length;
    for (int i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3f);
    }
    bool barred = code < LEAST[length] || code == 0x7f || (code >= 0xd800 && code < 0xe000) ||
                  code == 0xfffe || code == 0xffff || code > 0x10ffff;
    return barred ? 0 : length;
}

void svg_write_text(FILE *out, const char *text) {
    for (int length; *text; text += max_int(length, 1)) {
        length = character_length((const unsigned char *)text);
        if (*text == '<' || *text == '>' || *text == '&')
            fprintf(out, "&#%d;", *text);
        else if (length)
            fwrite(text, 1, (size_t)length, out);
        else
            fputs("&#xfffd;", out);
    }
}

static void write_text(FILE *out, double x, double y, const char *attributes, const char *text) {
    fprintf(out, "<text x='%.1f' y='%.1f' %s>", x, y, attributes);
    svg_write_text(out, text);
    fputs("</text>\n", out);
}

/* Covers the points and their bars, with ticks at a round step. */
static Axis fit_axis(const Panel *panel, bool vertical, double start, double end) {
    double low = INFINITY, high = -INFINITY;
    for (const Series *series = panel->series; series < panel->series + panel->count; series++)
        for (int i = 0; i < series->count; i++) {
            PlotPoint p = series->points[i];
            low = fmin(low, vertical ? p.y - p.y_error : p.x - p.x_error);
            high = fmax(high, vertical ? p.y + p.y_error : p.x + p.x_error);
        }
    low = isfinite(low) ? low : 0;
    high = high > low ? high : low + 1;
    double rough = (high - low) / 5, power = pow(10, floor(log10(rough)));
    double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2);
    double margin = 0.04 * (high - low);
    return (Axis){low - margin, high + margin, step, start, end};
}

static double place(Axis axis, double value) {
    return axis.start + (axis.end - axis.start) * (value - axis.low) / (axis.high - axis.low);
}

static void write_grid(FILE *out, Axis axis, Axis across, bool vertical) {
    for (long tick = lround(ceil(axis.low / axis.step)); (double)tick * axis.step <= axis.high;
         tick++) {
        char label[32];
        snprintf(label, sizeof label, "%g", (double)tick * axis.step);
        double at = place(axis, (double)tick * axis.step);
        if (vertical) {
            fprintf(out, "<path d='M%.1f %.1fH%.1f' stroke='#e4e4e4'/>\n", across.start, at,
                    across.end);
            write_text(out, across.start - 6, at + 4, "text-anchor='end'", label);
        } else {
            fprintf(out, "<path d='M%.1f %.1fV%.1f' stroke='#e4e4e4'/>\n", at, across.start,
                    across.end);
            write_text(out, at, across.start + 16, "", label);
        }
    }
}

static void write_marker(FILE *out, int style, double x, double y) {
    style %= COUNT_OF(STYLES);
    fprintf(out, "<path d='M%.1f %.1f%s' fill='%s'/>\n", x, y, STYLES[style].marker,
            STYLES[style].colour);
}

static void write_series(FILE *out, const Series *series, Axis x, Axis y) {
    const PlotPoint *end = series->points + series->count;
    fprintf(out, "<g stroke='%s' fill='none'><path stroke-width='1.5' d='",
            STYLES[series->style % COUNT_OF(STYLES)].colour);
    for (const PlotPoint *p = series->points; p < end; p++)
        fprintf(out, "%c%.1f %.1f", p == series->points ? 'M' : 'L', place(x, p->x),
                place(y, p->y));
    fputs("'/><path opacity='0.45' d='", out);
    for (const PlotPoint *p = series->points; p < end; p++)
        fprintf(out, "M%.1f %.1fH%.1fM%.1f %.1fV%.1f", place(x, p->x - p->x_error), place(y, p->y),
                place(x, p->x + p->x_error), place(x, p->x), place(y, p->y - p->y_error),
                place(y, p->y + p->y_error));
    fputs("'/></g>\n", out);
    for (const PlotPoint *p = series->points; p < end && series->count <= MOST_MARKERS; p++)
        write_marker(out, series->style, place(x, p->x), place(y, p->y));
}

static void write_panel(FILE *out, const Plot *plot, int index) {
    const Panel *panel = &plot->panels[index];
    Axis x = fit_axis(panel, false, index * PANEL_WIDTH + LEFT, (index + 1) * PANEL_WIDTH - RIGHT);
    Axis y = fit_axis(panel, true, HEIGHT - BOTTOM, TOP);
    write_grid(out, x, y, false);
    write_grid(out, y, x, true);
    fprintf(out, "<path d='M%.1f %.1fV%.1fH%.1f' fill='none' stroke='#666'/>\n", x.start, y.end,
            y.start, x.end);
    write_text(out, (x.start + x.end) / 2, TOP - 10, "font-weight='bold'", panel->title);
    write_text(out, (x.start + x.end) / 2, y.start + 36, "", plot->x_label);
    write_text(out, -(y.start + y.end) / 2, x.start - 46, "transform='rotate(-90)'", plot->y_label);
    for (int i = 0; i < panel->count; i++)
        if (panel->series[i].count)
            write_series(out, &panel->series[i], x, y);
}

bool plot_write(const Plot *plot, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    FILE *out = file.stream;
    fprintf(
        out,
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' "
        "font-size='12' text-anchor='middle'>\n<rect width='100%%' height='100%%' fill='white'/>\n",
        plot->count * PANEL_WIDTH, HEIGHT);
    for (int i = 0; i < plot->count; i++)
        write_panel(out, plot, i);
    for (int i = 0; i < plot->panels->count; i++) {
        const Series *series = &plot->panels->series[i];
        write_marker(out, series->style, LEFT + i * LEGEND_STEP, HEIGHT - 20);
        write_text(out, LEFT + i * LEGEND_STEP + 10, HEIGHT - 16, "text-anchor='start'",
                   series->name);
    }
    fputs("</svg>\n", out);
    return file_commit(&file, error);
}
