#include "datasets/import/gtfs/timetable.h"

void patterns_free(FeedPatterns *patterns) {
    for (int p = 0; p < patterns->count; p++)
        free(patterns->items[p].calls.items);
    free(patterns->items);
    *patterns = (FeedPatterns){0};
}

void timetable_free(Timetable *timetable) {
    for (int stop = 0; stop < timetable->stops.count; stop++) {
        free(timetable->stops.items[stop].id);
        free(timetable->stops.items[stop].name);
    }
    free(timetable->stops.items);
    for (int line = 0; line < timetable->lines.count; line++)
        free(timetable->lines.items[line].name);
    free(timetable->lines.items);
    feed_shapes_free(&timetable->shapes);
    patterns_free(&timetable->patterns);
    *timetable = (Timetable){0};
}
