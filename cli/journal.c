#include "cli/journal.h"

#include <stdlib.h>

#include "base/memory.h"

static const double SECONDS_BETWEEN_SAVES = 10; /* at most */
static const double CLOSEST_ROWS = 1.01;        /* in time, which bounds their number */

static void save_if_due(Journal *journal) {
    double seconds = clock_seconds() - journal->began;
    double pause = fmin(fmax(journal->saved_at, 1), SECONDS_BETWEEN_SAVES);
    if (!journal->path || !journal->unsaved.count || seconds < journal->saved_at + pause)
        return;
    Error error;
    if (!journal->writer.write(journal->writer.context, &journal->unsaved, journal->path, &error)) {
        progress_clear(journal->bar);
        fprintf(stderr, "routeloom: going on, though %s\n", error.message);
    }
    journal->saved_at = seconds;
    journal->unsaved.count = 0;
}

static void listen(void *context, const Progress *progress) {
    Journal *journal = context;
    watch_tell(&journal->bar->watch, *progress);
    save_if_due(journal);
}

Watch journal_watch(Journal *journal) {
    Watch watch = journal->bar->watch;
    watch.listen = listen;
    watch.listener = journal;
    return watch;
}

static void add_row(Journal *journal, ProgressRow row) {
    row.seconds = clock_seconds() - journal->began;
    if (journal->count == journal->capacity) {
        journal->progress =
            reallocate(journal->progress, 2 * (size_t)journal->count + 64, sizeof(ProgressRow));
        journal->capacity = 2 * journal->count + 64;
    }
    if (journal->count >= 2 &&
        row.seconds < CLOSEST_ROWS * journal->progress[journal->count - 2].seconds)
        journal->count--;
    journal->progress[journal->count++] = row;
}

void journal_note(Journal *journal, const Network *network, const ProgressRow *row) {
    if (row)
        add_row(journal, *row);
    if (!journal->unsaved.routes)
        journal->unsaved = network_new(network->capacity, network->room);
    network_copy(&journal->unsaved, network);
    save_if_due(journal);
}

void journal_close(Journal *journal, bool written) {
    if (written && journal->path)
        remove(journal->path);
    free(journal->path);
    free(journal->progress);
    network_free(&journal->unsaved);
}
