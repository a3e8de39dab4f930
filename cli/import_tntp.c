#include "cli/import.h"

bool run_import_tntp(Flags *flags, ImportJob *job, Error *error) {
    static const char *const ways[] = {
        [WAY_BACK_SAME] = "same", [WAY_BACK_DETOUR] = "detour", NULL};
    TntpOptions options = tntp_defaults();
    int way_back = (int)options.way_back;
    ADD_FLAGS(flags,
              {"FOLDER", .text = &options.folder,
               .help = "with *net.tntp, *trips.tntp, and optionally *node.tntp or *nodes.geojson"},
              {"--time-unit", "MINUTES", .real = &options.minutes_a_unit, .least = 0.001,
               .most = 1000, .preset = true, .help = "the unit of the free-flow times"},
              {"--way-back", "HOW", .choice = &way_back, .choices = ways, .preset = true,
               .help = "a one-way link becomes two-way, at its own time or that of the drive back"},
              {"--symmetric", .on = &options.symmetric,
               .help = "give both directions of a pair the larger demand"});
    if (!parse_import_flags(flags, job, error))
        return false;
    options.way_back = (WayBack)way_back;
    return import_tntp_city(&job->import, &options, &job->output, error);
}
