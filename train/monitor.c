#include "train/monitor.h"

#include <math.h>
#include <time.h>

#include "base/memory.h"
#include "base/ranks.h"
#include "train/diagnosis.h"
#include "train/norms.h"

/* Looking at the backbone costs about as much as a small step. */
enum { PROBES_AN_EPOCH = 16, FEWEST_STEPS_A_PROBE = 10 };

static double seconds_since_1970(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void add_record(Events *events, const Trainer *trainer, int step) {
    const StepRecord *record = &trainer->history[step - 1];
    events_add(events, "cost", "training", record->cost);
    events_add(events, "cost", "feasible_share", record->feasible);
    if (step % trainer->steps_per_epoch == 0)
        events_add(events, "cost", "validation", record->validation_cost);
    events_add(events, "loss", "policy", record->policy_loss);
    if (has_baseline(&trainer->learner))
        events_add(events, "loss", "baseline", record->baseline_loss);
    events_add(events, "gradient_norm", "all", record->gradient_norm);
}

static void add_gradient_norms(Events *events, const Trainer *trainer) {
    const Parameters *parameters = &trainer->learner.policy.parameters;
    Worker *worker = trainer_worker(trainer);
    ArenaMark mark = arena_mark(&worker->host);
    GroupNorm *groups = TAKE(&worker->host, GroupNorm, parameters->count);
    int count =
        group_norms(parameters, DOWNLOAD(worker, trainer->gradients, parameters->size), groups);
    for (int i = 0; i < count; i++)
        events_add(events, "gradient_norm", groups[i].name, groups[i].norm);
    arena_rewind(&worker->host, mark);
}

static void warn_once(const Trainer *trainer, bool *told, Trouble trouble) {
    if (*told || !*trouble.text || !trainer->warn)
        return;
    char warning[sizeof trouble + 32];
    snprintf(warning, sizeof warning, "at step %d, %s", trainer->steps, trouble.text);
    trainer->warn(trainer->warn_context, warning);
    *told = true;
}

/* Attention may well start out uniform, so it has an epoch's grace. */
static bool add_backbone(Monitor *monitor, const Trainer *trainer, Error *error) {
    BackboneFigures figures;
    if (!diagnose_backbone(&trainer->learner.policy, trainer_worker(trainer), &figures, error))
        return false;
    for (int layer = 0; layer < figures.layers; layer++) {
        char name[24];
        snprintf(name, sizeof name, "layer_%d", layer);
        events_add(&monitor->events, "attention_entropy", name, figures.entropy[layer]);
        events_add(&monitor->events, "spread", name, figures.spread[layer]);
        events_add(&monitor->events, "relative_spread", name, figures.relative_spread[layer]);
    }
    warn_once(trainer, &monitor->told_collapsed, find_collapse(&figures));
    if (trainer->steps >= trainer->steps_per_epoch)
        warn_once(trainer, &monitor->told_uniform, find_uniform_attention(&figures));
    return true;
}

bool monitor_begin(Monitor *monitor, const Trainer *trainer, Error *error) {
    if (!rank_speaks())
        return true;
    Events *events = &monitor->events;
    double now = seconds_since_1970();
    if (!trainer->steps) {
        if (!add_backbone(monitor, trainer, error))
            return false;
        events_end_step(events, 0, now);
        return true;
    }
    int kept;
    if (!events_resume(events, trainer->steps, &kept, error))
        return false;
    double began = now - trainer->history[trainer->steps - 1].seconds;
    for (int step = kept + 1; step <= trainer->steps; step++) {
        add_record(events, trainer, step);
        events_end_step(events, step, began + trainer->history[step - 1].seconds);
    }
    return true;
}

bool monitor_step(Monitor *monitor, const Trainer *trainer, Error *error) {
    if (!rank_speaks())
        return true;
    Events *events = &monitor->events;
    add_record(events, trainer, trainer->steps);
    add_gradient_norms(events, trainer);
    events_add(events, "recipe", "learning_rate", trainer->policy_adam.rate);
    const char *const *names = trainer->learner.recipe.scalar_names;
    for (int i = 0; names && i < MAX_RECIPE_SCALARS && names[i]; i++)
        if (!isnan(trainer->last.scalars[i]))
            events_add(events, "recipe", names[i], trainer->last.scalars[i]);

    int every = max_int(trainer->steps_per_epoch / PROBES_AN_EPOCH, FEWEST_STEPS_A_PROBE);
    bool due = trainer->steps % every == 0 || trainer->steps == trainer_total_steps(trainer);
    if (due && !add_backbone(monitor, trainer, error))
        return false;
    events_end_step(events, trainer->steps, seconds_since_1970());
    return true;
}
