/* Route files in each form, for a city of numbers and for one of awkward ids. */
#include "datasets/formats/route_file.h"
#include "test/fuzz/input.h"
#include "transit/eval/score.h"

static void read_and_score(const char *path, const City *city, RouteForm form) {
    Error error = {0};
    Notes notes = {0};
    NetworkList list;
    if (check_outcome(networks_read(&list, path, city, form, &notes, &error), &error))
        require(list.count == 1 || (form.many && list.count > 1), "there is a network");
    for (int i = 0; i < list.count; i++)
        score_network(&(Problem){.city = city, .alpha = 0.5}, &list.items[i].network);
    network_list_free(&list);
    notes_free(&notes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const City *numbered = street_city(false), *named = street_city(true);
    const char *path = put_part("routes.txt", (Input){data, size});
    if (path) {
        read_and_score(path, numbered, (RouteForm){.many = true});
        read_and_score(path, numbered, (RouteForm){.from_zero = true});
        read_and_score(path, named, (RouteForm){.many = true});
    }
    return 0;
}
