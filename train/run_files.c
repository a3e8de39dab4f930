#include "train/run_files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/backup.h"
#include "base/file.h"
#include "base/ranks.h"
#include "train/files.h"

RunFiles run_files_new(const char *policy_path) {
    const char *dot = strrchr(policy_path, '.');
    int stem = (int)(dot && strcmp(dot, ".safetensors") == 0 ? (size_t)(dot - policy_path)
                                                             : strlen(policy_path));
    return (RunFiles){
        .policy = format_text("%s", policy_path),
        .state = format_text("%.*s.state", stem, policy_path),
        .log = format_text("%.*s.log.csv", stem, policy_path),
        .curve = format_text("%.*s.curve.svg", stem, policy_path),
        .events_folder = format_text("%.*s.events", stem, policy_path),
        .events = format_text("%.*s.events/events.out.tfevents.routeloom", stem, policy_path)};
}

void run_files_free(RunFiles *files) {
    lock_release(&files->lock);
    free(files->policy);
    free(files->state);
    free(files->log);
    free(files->curve);
    free(files->events_folder);
    free(files->events);
}

bool run_files_claim(RunFiles *files, const Inputs *inputs, Error *error) {
    if (!rank_speaks())
        return true;
    const char *paths[] = {files->policy, files->state, files->log, files->curve, files->events};
    bool ok = true;
    for (int i = 0; ok && i < COUNT_OF(paths); i++)
        ok = inputs_check(inputs, paths[i], error) && file_check_writable(paths[i], error);
    char *lock = format_text("%s.lock", files->state);
    ok = ok && lock_try(&files->lock, lock, files->policy, error);
    free(lock);
    if (ok) /* the check made it, if it is empty, and a run may yet write nothing */
        rmdir(files->events_folder);
    return ok;
}

bool run_files_set_aside(const RunFiles *files, char **backup, Error *error) {
    const char *paths[] = {files->state, files->policy, files->log, files->curve,
                           files->events_folder};
    *backup = NULL;
    return !rank_speaks() || !file_exists(files->state) || state_is_finished(files->state) ||
           backup_files(paths, COUNT_OF(paths), backup, error);
}
