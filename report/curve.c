#include "report/curve.h"

#include <stdlib.h>

#include "base/memory.h"
#include "report/plot.h"

enum { STRETCHES = 80 };

static PlotPoint mean_cost(const StepRecord *history, int first, int end) {
    PlotPoint point = {.x = (first + 1 + end) / 2.0};
    for (int step = first; step < end; step++)
        point.y += (double)history[step].cost / (end - first);
    return point;
}

bool curve_write(const Trainer *trainer, const char *path, Error *error) {
    int steps = trainer->steps, stretches = min_int(steps, STRETCHES);
    int epochs = steps / trainer->steps_per_epoch;
    PlotPoint training[STRETCHES], *validation = NEW(PlotPoint, epochs);
    for (int i = 0; i < stretches; i++)
        training[i] =
            mean_cost(trainer->history, i * steps / stretches, (i + 1) * steps / stretches);
    for (int epoch = 1; epoch <= epochs; epoch++)
        validation[epoch - 1] =
            (PlotPoint){.x = epoch * trainer->steps_per_epoch,
                        .y = trainer_epoch_end(trainer, epoch)->validation_cost};
    const Series series[] = {{"Training", 0, stretches, training},
                             {"Validation", 1, epochs, validation}};
    char *title = format_text("Recipe: %s", RECIPE_NAMES[trainer->learner.recipe.kind]);
    bool ok = plot_write(
        &(Plot){"Updates", "Mean cost", 1, &(Panel){title, COUNT_OF(series), series}}, path, error);
    free(title);
    free(validation);
    return ok;
}
