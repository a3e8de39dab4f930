#include "train/run.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "train/files.h"
#include "train/monitor.h"

static const double SECONDS_BETWEEN_SAVES = 5;
enum { STEPS_AVERAGED = 32 };

typedef struct {
    Trainer *trainer;
    const RunFiles *files;
    const Watch *watch;
    Monitor monitor;
} Run;

/* The events go first: a resumed run cuts off any that its state has not reached. */
static bool save(Run *run, Error *error) {
    const Trainer *trainer = run->trainer;
    const RunFiles *files = run->files;
    if (!rank_speaks() || !trainer->steps)
        return true;
    return events_flush(&run->monitor.events, error) && write_state(trainer, files->state, error) &&
           write_log(trainer, files->log, error) &&
           (!trainer_best_epoch(trainer) || write_best_policy(trainer, files->policy, error));
}

static void tell(const Trainer *trainer, const Watch *watch) {
    int count = min_int(trainer->steps, STEPS_AVERAGED);
    double cost = 0;
    for (int step = trainer->steps - count; step < trainer->steps; step++)
        cost += (double)trainer->history[step].cost / count;
    watch_tell(watch,
               (Progress){"training", trainer->steps, trainer_total_steps(trainer), "cost", cost});
}

/* `began` is when an unbroken run would have begun. */
static bool run_epoch(Run *run, double began, bool *stop, Error *error) {
    Trainer *trainer = run->trainer;
    const Watch *watch = run->watch;
    double saved = clock_seconds();
    do {
        if (!trainer_step(trainer, error))
            return false;
        if (trainer->stopped) {
            *stop = true;
            break;
        }
        trainer->watch = *watch;
        double now = clock_seconds();
        trainer->history[trainer->steps - 1].seconds = (float)(now - began);
        if (!monitor_step(&run->monitor, trainer, error))
            return false;
        tell(trainer, watch);
        if (now - saved >= SECONDS_BETWEEN_SAVES) {
            if (!save(run, error))
                return false;
            saved = now;
        }
        *stop = watch_says_stop(watch);
        if (!ranks_any(stop, error))
            return false;
    } while (trainer->steps % trainer->steps_per_epoch && !*stop);
    return true;
}

static bool run_epochs(void *context, Error *error) {
    Run *run = context;
    Trainer *trainer = run->trainer;
    double began =
        clock_seconds() - (trainer->steps ? trainer->history[trainer->steps - 1].seconds : 0);
    /* The deadline waits for one whole step, so that even the shortest runs add up to a whole. */
    trainer->watch = (Watch){.interrupted = run->watch->interrupted};
    trainer->stopped = false;
    if (!check_ranks_agree(trainer, error) ||
        (!trainer->steps && !trainer_calibrate(trainer, error)))
        return false;
    bool stop = trainer->stopped, ok = stop || monitor_begin(&run->monitor, trainer, error);
    do {
        if (ok && !stop && trainer->steps < trainer_total_steps(trainer)) {
            range_begin(trainer_worker(trainer), "epoch");
            ok = run_epoch(run, began, &stop, error);
            range_end(trainer_worker(trainer));
        }
        ok = ok && save(run, error);
    } while (ok && trainer->steps < trainer_total_steps(trainer) && !stop);
    return ok;
}

bool run_training(Trainer *trainer, const RunFiles *files, const Watch *watch, Error *error) {
    Run run = {trainer, files, watch, .monitor.events.path = files->events};
    bool ok = memory_guard(run_epochs, &run, error);
    events_free(&run.monitor.events);
    trainer->watch = (Watch){0};
    return ok;
}
