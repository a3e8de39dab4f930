#include "report/city_maps.h"

#include <math.h>
#include <stdlib.h>

#include "base/file.h"
#include "report/plot.h"

enum { SIDE = 440, MARGIN = 20, TOP = 56, BOTTOM = 62, BAR = 160, MOST_COLUMNS = 3 };

/* From pale to dark, so that the order survives colour blindness and grey print. */
static const unsigned char RAMP[][3] = {
    {250, 214, 130}, {238, 134, 60}, {190, 45, 70}, {70, 16, 96}};

/* Puts the city's metres in a map's box. */
typedef struct {
    const City *city;
    Point low, high;
    double scale, left, height;
    double unit; /* pixels: a usual stop's radius, which suits the length of the links */
} Frame;

static Point place(const Frame *frame, int stop) {
    Point at = frame->city->metres[stop];
    return (Point){frame->left + (at.x - frame->low.x) * frame->scale,
                   TOP + (frame->high.y - at.y) * frame->scale};
}

static Frame fit_frame(const City *city) {
    Frame frame = {city, city->metres[0], .high = city->metres[0]};
    for (const Point *at = city->metres; at < city->metres + city->stops; at++) {
        frame.low = (Point){fmin(frame.low.x, at->x), fmin(frame.low.y, at->y)};
        frame.high = (Point){fmax(frame.high.x, at->x), fmax(frame.high.y, at->y)};
    }
    double wide = frame.high.x - frame.low.x, tall = frame.high.y - frame.low.y;
    frame.scale = SIDE / fmax(fmax(wide, tall), 1e-9);
    frame.left = MARGIN + (SIDE - wide * frame.scale) / 2;
    frame.height = tall * frame.scale;
    frame.unit = fmin(3.5, 24 / sqrt(city->stops));
    return frame;
}

static void write_colour(FILE *out, double share) {
    double along = fmin(fmax(share, 0), 1) * (COUNT_OF(RAMP) - 1);
    int low = min_int((int)along, COUNT_OF(RAMP) - 2);
    fputc('#', out);
    for (int c = 0; c < 3; c++)
        fprintf(out, "%02x",
                (unsigned)lround(RAMP[low][c] + (along - low) * (RAMP[low + 1][c] - RAMP[low][c])));
}

static void write_streets(FILE *out, const Frame *frame) {
    const City *city = frame->city;
    fprintf(out, "<path stroke='#d4d4d4' stroke-width='%.2f' d='", frame->unit / 3);
    for (int from = 0; from < city->stops; from++)
        for (int at = city->first_neighbour[from]; at < city->first_neighbour[from + 1]; at++) {
            Point a = place(frame, from), b = place(frame, city->neighbours[at]);
            if (from < city->neighbours[at])
                fprintf(out, "M%.1f %.1fL%.1f %.1f", a.x, a.y, b.x, b.y);
        }
    fputs("'/>\n", out);
}

/* It bends to its right, so that the two ways between a pair are apart. Its head is half way. */
static void write_arrow(FILE *out, Point a, Point b, double head) {
    Point way = {b.x - a.x, b.y - a.y}, middle = {(a.x + b.x) / 2, (a.y + b.y) / 2};
    double length = fmax(hypot(way.x, way.y), 1e-9);
    double bend = fmin(0.15, MARGIN / length); /* so that it stays within the map */
    fprintf(out, "Q%.1f %.1f %.1f %.1f", middle.x - bend * way.y, middle.y + bend * way.x, b.x,
            b.y);
    Point tip = {middle.x - bend / 2 * way.y, middle.y + bend / 2 * way.x};
    Point back = {-head * way.x / length, -head * way.y / length};
    fprintf(out, "M%.1f %.1fL%.1f %.1fL%.1f %.1f", tip.x + back.x - back.y / 2,
            tip.y + back.y + back.x / 2, tip.x, tip.y, tip.x + back.x + back.y / 2,
            tip.y + back.y - back.x / 2);
}

static int palest_first(const void *left, const void *right) {
    const Stroke *a = left, *b = right;
    return a->shade != b->shade ? (a->shade > b->shade) - (a->shade < b->shade)
           : a->from != b->from ? a->from - b->from
                                : a->to - b->to;
}

static void write_strokes(FILE *out, const Frame *frame, CityMap *map) {
    double widest = 0;
    for (int i = 0; i < map->count; i++)
        widest = fmax(widest, map->strokes[i].width);
    if (map->count)
        qsort(map->strokes, (size_t)map->count, sizeof *map->strokes, palest_first);
    for (int i = 0; i < map->count; i++) {
        const Stroke *stroke = &map->strokes[i];
        Point a = place(frame, stroke->from), b = place(frame, stroke->to);
        double width = frame->unit * (0.25 + (map->arrows ? 0.4 : 2) * stroke->width / widest);
        fputs("<path stroke='", out);
        write_colour(out, stroke->shade / map->darkest);
        fprintf(out, "' stroke-width='%.2f' d='M%.1f %.1f", width, a.x, a.y);
        if (map->arrows)
            write_arrow(out, a, b, 2 * frame->unit);
        else
            fprintf(out, "L%.1f %.1f", b.x, b.y);
        fputs("'/>\n", out);
    }
}

static void write_stops(FILE *out, const Frame *frame, const CityMap *map) {
    fprintf(out, "<g fill='#fff' stroke='#333' stroke-width='%.2f'>\n", frame->unit / 4);
    for (int stop = 0; stop < frame->city->stops; stop++) {
        Point at = place(frame, stop);
        bool marked = stop == map->marked;
        double area = marked ? 4 : map->sizes ? fmin(fmax(map->sizes[stop], 0.15), 16) : 1;
        fprintf(out, "<circle cx='%.1f' cy='%.1f' r='%.2f'%s><title>", at.x, at.y,
                frame->unit * sqrt(area), marked ? " fill='#0072b2'" : "");
        svg_write_text(out, city_stop_name(frame->city, stop, (char[16]){0}));
        fputs("</title></circle>\n", out);
    }
    fputs("</g>\n", out);
}

static void write_label(FILE *out, double x, double y, const char *attributes, const char *text) {
    fprintf(out, "<text x='%.0f' y='%.0f' %s>", x, y, attributes);
    svg_write_text(out, text);
    fputs("</text>\n", out);
}

static void write_map(FILE *out, const Frame *frame, CityMap *map) {
    write_label(out, MARGIN, 22, "font-size='14' font-weight='bold'", map->title);
    write_label(out, MARGIN, 39, "", map->subtitle);
    fputs("<g fill='none' stroke-linecap='round' stroke-linejoin='round'>\n", out);
    write_streets(out, frame);
    write_strokes(out, frame, map);
    fputs("</g>\n", out);
    write_stops(out, frame, map);
    if (!map->count)
        return;
    double y = TOP + frame->height + 20;
    char darkest[24];
    snprintf(darkest, sizeof darkest, "%.3g%%", 100 * map->darkest);
    fprintf(out, "<rect x='%d' y='%.0f' width='%d' height='9' fill='url(#ramp)'/>\n", MARGIN, y,
            BAR);
    write_label(out, MARGIN, y + 23, "", "0");
    write_label(out, MARGIN + BAR, y + 23, "text-anchor='end'", darkest);
    write_label(out, MARGIN + BAR + 8, y + 9, "", map->scale);
}

bool city_maps_write(const City *city, int count, CityMap *maps, const char *path, Error *error) {
    SafeFile file = {0};
    if (!file_begin(&file, path, error))
        return false;
    FILE *out = file.stream;
    Frame frame = fit_frame(city);
    int columns = count == 4 ? 2 : min_int(count, MOST_COLUMNS), rows = (count - 1) / columns + 1;
    int wide = SIDE + 2 * MARGIN, tall = TOP + (int)ceil(frame.height) + BOTTOM;
    fprintf(out,
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 %d %d' font-family='sans-serif' "
            "font-size='11' fill='#222'>\n<rect width='100%%' height='100%%' fill='#fff'/>\n"
            "<linearGradient id='ramp'>",
            columns * wide, rows * tall);
    for (int i = 0; i < COUNT_OF(RAMP); i++) {
        double share = i / (COUNT_OF(RAMP) - 1.0);
        fprintf(out, "<stop offset='%.3f' stop-color='", share);
        write_colour(out, share);
        fputs("'/>", out);
    }
    fputs("</linearGradient>\n", out);
    for (int i = 0; i < count; i++) {
        fprintf(out, "<g transform='translate(%d %d)'>\n", i % columns * wide, i / columns * tall);
        write_map(out, &frame, &maps[i]);
        fputs("</g>\n", out);
    }
    fputs("</svg>\n", out);
    return file_commit(&file, error);
}
