#include "train/run.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/memory.h"
#include "base/ranks.h"
#include "train/files.h"

static const double SECONDS_BETWEEN_SAVES = 5;
enum { STEPS_AVERAGED = 32 };

RunFiles run_files_new(const char *policy_path) {
    const char *dot = strrchr(policy_path, '.');
    int stem = (int)(dot && strcmp(dot, ".safetensors") == 0 ? (size_t)(dot - policy_path)
                                                             : strlen(policy_path));
    return (RunFiles){.policy = format_text("%s", policy_path),
                      .state = format_text("%.*s.state", stem, policy_path),
                      .log = format_text("%.*s.log.csv", stem, policy_path),
                      .curve = format_text("%.*s.curve.svg", stem, policy_path)};
}

void run_files_free(RunFiles *files) {
    free(files->policy);
    free(files->state);
    free(files->log);
    free(files->curve);
}

bool run_files_check(const RunFiles *files, Error *error) {
    return !rank_speaks() ||
           (file_check_writable(files->policy, error) && file_check_writable(files->state, error) &&
            file_check_writable(files->log, error) && file_check_writable(files->curve, error));
}

static bool save(const Trainer *trainer, const RunFiles *files, Error *error) {
    if (!rank_speaks() || !trainer->steps)
        return true;
    return write_state(trainer, files->state, error) && write_log(trainer, files->log, error) &&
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
static bool run_epoch(Trainer *trainer, const RunFiles *files, const Watch *watch, double began,
                      bool *stop, Error *error) {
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
        tell(trainer, watch);
        if (now - saved >= SECONDS_BETWEEN_SAVES) {
            if (!save(trainer, files, error))
                return false;
            saved = now;
        }
        *stop = watch_says_stop(watch);
        if (!ranks_any(stop, error))
            return false;
    } while (trainer->steps % trainer->steps_per_epoch && !*stop);
    return true;
}

bool run_training(Trainer *trainer, const RunFiles *files, const Watch *watch, Error *error) {
    double began =
        clock_seconds() - (trainer->steps ? trainer->history[trainer->steps - 1].seconds : 0);
    /* The deadline waits for one whole step, so that even the shortest runs add up to a whole. */
    trainer->watch = (Watch){.interrupted = watch->interrupted};
    trainer->stopped = false;
    if (!check_ranks_agree(trainer, error) ||
        (!trainer->steps && !trainer_calibrate(trainer, error)))
        return false;
    bool ok = true, stop = trainer->stopped;
    do {
        if (!stop && trainer->steps < trainer_total_steps(trainer)) {
            range_begin(trainer_worker(trainer), "epoch");
            ok = run_epoch(trainer, files, watch, began, &stop, error);
            range_end(trainer_worker(trainer));
        }
        ok = ok && save(trainer, files, error);
    } while (ok && trainer->steps < trainer_total_steps(trainer) && !stop);
    trainer->watch = (Watch){0};
    return ok;
}
