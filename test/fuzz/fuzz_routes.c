/* Route files in each form, for a city of numbers and for one of awkward ids. */
#include "datasets/formats/route_file.h"
#include "test/fuzz/input.h"
#include "transit/eval/score.h"

enum { STOPS = 8 };

/* A street through all the stops but the last. */
static City *street_of(const char *const *ids) {
    City *city = city_new(STOPS);
    city->ids = NEW(char *, STOPS);
    for (int stop = 0; stop < STOPS; stop++)
        city->ids[stop] = format_text("%s", ids[stop]);
    for (int stop = 1; stop + 1 < STOPS; stop++)
        city_add_link(city, stop - 1, stop, TICKS_PER_MINUTE);
    city->demand[1] = 1;
    require(city_finish(city, &(Error){0}), "the city is sound");
    return city;
}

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
    static const char *const numbers[STOPS] = {"1", "2", "3", "4", "5", "6", "7", "8"};
    static const char *const awkward[STOPS] = {"1", "2", "1-2", "a>b", "x,y", "\"q\"", "#3", "2 1"};
    static City *numbered, *named;
    if (!numbered) {
        numbered = street_of(numbers);
        named = street_of(awkward);
    }
    const char *path = put_part("routes.txt", (Input){data, size});
    if (path) {
        read_and_score(path, numbered, (RouteForm){.many = true});
        read_and_score(path, numbered, (RouteForm){.from_zero = true});
        read_and_score(path, named, (RouteForm){.many = true});
    }
    return 0;
}
