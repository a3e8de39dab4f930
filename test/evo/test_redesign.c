/* The search for a service, on random cities under random rules. */
#include <stdlib.h>

#include "evo/redesign/naming.h"
#include "evo/redesign/redesign.h"
#include "test/support/planning.h"
#include "test/support/service_rules.h"
#include "test/support/services.h"

/* It must not move. */
typedef struct {
    City *city;
    Service today, start;
    LineRules rules;
    const char *kept;
    Requirement requirement;
    StopPair avoided;
    RedesignSettings settings;
    SearchParams params;
    Policy policy;
    ServiceProblem problem;
} Brief;

static bool chance(Rng *rng, int one_in) {
    return rng_below(rng, one_in) == 0;
}

static void guess_some_links(City *city, Rng *rng) {
    city->link_sources = NEW(uint8_t, city->stops * city->stops);
    for (int a = 0; a < city->stops; a++)
        for (int b = 0; b < a; b++)
            if (chance(rng, 8))
                city->link_sources[city_at(city, a, b)] = city->link_sources[city_at(city, b, a)] =
                    LINK_GUESS;
}

static void draw_rules(Brief *brief, Rng *rng) {
    const City *city = brief->city;
    LineRules *rules = &brief->rules;
    bool today = brief->today.count;
    *rules = PLAIN_RULES;
    rules->layover = 3 * rng_below(rng, 2);
    rules->whole_buses = chance(rng, 3);
    rules->guessed_links = chance(rng, 3);
    rules->min_line_minutes = rng_below(rng, 15);
    rules->max_line_minutes = 30 + rng_below(rng, 60);
    rules->max_walk = rng_below(rng, 12);
    rules->limits = chance(rng, 5) ? (Limits){5 + rng_below(rng, 4), 3, 12} : (Limits){0};
    rules->bus_capacity = chance(rng, 3) ? city->total_demand * rng_between(rng, 0.01, 0.05) : 0;
    rules->max_loss = today && chance(rng, 3) ? rng_between(rng, 0, 4) : INFINITY;
    rules->most_changes = today && chance(rng, 3) ? rng_below(rng, 4) : -1;
    brief->kept = today ? brief->today.patterns[rng_below(rng, brief->today.count)].line : NULL;
    rules->keep = &brief->kept;
    rules->keep_count = today && chance(rng, 3);
    brief->requirement = (Requirement){(Stop)rng_below(rng, city->stops), 2 + rng_below(rng, 10)};
    rules->requirements = &brief->requirement;
    rules->requirement_count = chance(rng, 3);
    Stop stop = (Stop)rng_below(rng, city->stops);
    brief->avoided = (StopPair){stop, city->neighbours[city->first_neighbour[stop]]};
    rules->avoided = &brief->avoided;
    rules->avoided_count = chance(rng, 2);
    if (rules->guessed_links && !rules->avoided_count)
        rules->max_detour = rng_below(rng, 15);
}

/* A line's way back, and a trip a day along part of it. */
static void add_variants(Service *today) {
    Pattern *back = service_add(today, today->patterns);
    if (!pattern_is_bus(back))
        return;
    route_reverse(&back->route);
    back->route.one_way = today->patterns->route.one_way = true;
    Pattern *odd = service_add(today, today->patterns);
    odd->headway = 780;
    odd->route.length = max_int(odd->route.length - 1, 2);
}

static void brief_open(Brief *brief, int stops, uint64_t seed) {
    Error error;
    Rng rng = {.seed = seed};
    *brief = (Brief){.city = random_city(stops, to_ticks(0.5), &rng)};
    City *city = brief->city;
    add_random_walks(city, stops, 0.5, &rng);
    guess_some_links(city, &rng);
    city->terminal[rng_below(&rng, stops)] = false;
    if (seed % 6)
        brief->today = random_service(city, stops / 2, 0.5, &rng);
    if (seed % 6 >= 3)
        add_variants(&brief->today);
    for (int p = 0; p < brief->today.count && seed % 6 != 1; p++)
        service_add(&brief->start, &brief->today.patterns[p]);
    draw_rules(brief, &rng);
    double today = brief->rules.whole_buses
                       ? (double)service_whole_buses(&brief->today, city, brief->rules.layover)
                       : service_buses(&brief->today, city, brief->rules.layover);
    brief->settings =
        (RedesignSettings){.aim = seed % 6 == 2 ? AIM_CHEAPEST : AIM_QUICKEST,
                           .buses = today > 0 ? today * (chance(&rng, 3) ? 0.8 : 1) : 3 * stops,
                           .settings = {.seed = seed, .iterations = 25, .population = 2}};
    assert_ok(service_problem_open(&brief->problem, city, &brief->today, &brief->start,
                                   &brief->rules, &error),
              &error);
}

/* As a large city is searched, from a built service and by estimates. */
static void search_as_if_large(Brief *brief, const Device *device, bool with_policy) {
    brief->params = service_search_params();
    brief->params.estimates.least_stops = 0;
    brief->params.estimates.rounds = brief->params.first_service.samples = 2;
    brief->params.estimates.least_sampled = 0;
    brief->params.estimates.sample = 5;
    brief->settings.settings.params = &brief->params;
    if (with_policy) {
        brief->policy = test_policy(device);
        brief->settings.policy = &brief->policy;
        brief->settings.settings.iterations /= 4;
    }
}

static void brief_close(Brief *brief) {
    service_problem_close(&brief->problem);
    service_free(&brief->today);
    service_free(&brief->start);
    city_free(brief->city);
}

static Redesign run(const Device *device, Brief *brief) {
    Error error;
    Redesign result;
    assert_ok(redesign(device, &brief->problem, &brief->settings, &(Watch){0}, &result, &error),
              &error);
    return result;
}

static double perceived(const Brief *brief, const Service *service) {
    ServiceScore score =
        service_score(brief->problem.exact, service, (ScoringOptions){.threads = 1});
    double minutes = score.perceived;
    service_score_free(&score);
    return minutes;
}

/* Some rules cannot be met together, and the result must then say so. */
static void a_result_keeps_every_rule_or_says_that_it_does_not(void **state) {
    enum { SEEDS = 90 };
    Device device = test_device(NULL, 1);
    int feasible = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        Brief brief;
        brief_open(&brief, seed % 15 == 4 ? 40 : 14,
                   seed); /* the larger ones have their moves screened */
        if (seed % 5 == 3)
            search_as_if_large(&brief, &device, seed % 2);
        Redesign result = run(&device, &brief);
        Service plan = service_of_network(&brief.problem, &result.best);
        const Values *values = &result.audit.values;
        bool cheapest = brief.settings.aim == AIM_CHEAPEST;
        double budget = cheapest ? INFINITY : brief.settings.buses;
        const char *broken = broken_rule(brief.city, &brief.today, &plan, &brief.rules, budget);
        bool claimed = !values->violations && values->costs[OPERATOR_COST] <= budget + 1e-9;
        if (claimed != !broken)
            fail_msg("seed %d: the rule on %s", (int)seed, broken ? broken : "nothing");
        assert_close(result.audit.perceived, perceived(&brief, &plan), 1e-7);
        if (cheapest &&
            !broken_rule(brief.city, &brief.today, &brief.today, &brief.rules, INFINITY))
            assert_true(claimed &&
                        result.audit.perceived <= brief.problem.today_score.perceived + 1e-7);
        feasible += claimed;
        service_free(&plan);
        redesign_free(&result);
        brief_close(&brief);
    }
    assert_in_range(feasible, SEEDS * 2 / 3, SEEDS - 1);
    device_close(&device);
}

static void every_service_of_a_front_keeps_the_rules(void **state) {
    Device device = test_device(NULL, 2);
    int services = 0;
    for (uint64_t seed = 0; seed < 6; seed++) {
        Brief brief;
        brief_open(&brief, 14, seed);
        brief.settings.aim = AIM_FRONT;
        brief.settings.settings.iterations = 100;
        Redesign result = run(&device, &brief);
        for (int i = 0; i < result.front.count; i++, services++) {
            const Individual *entry = &result.front.entries[i];
            Service plan = service_of_network(&brief.problem, &entry->network);
            assert_null(
                broken_rule(brief.city, &brief.today, &plan, &brief.rules,
                            fmin(entry->values.costs[OPERATOR_COST], brief.settings.buses)));
            assert_close(entry->values.costs[RIDER_COST], perceived(&brief, &plan), 1e-7);
            service_free(&plan);
        }
        redesign_free(&result);
        brief_close(&brief);
    }
    assert_true(services > 30);
    device_close(&device);
}

/* The larger city has enough routes for the chains to split them. */
static void iterations_make_a_redesign_repeatable_at_any_thread_count(void **state) {
    Device one = test_device(NULL, 1), three = test_device(NULL, 3);
    for (uint64_t seed = 0; seed < 6; seed++) {
        Brief brief;
        brief_open(&brief, seed == 3 ? 56 : 14, seed);
        brief.settings.settings.population = 3;
        brief.settings.settings.iterations = 12;
        if (seed >= 4)
            search_as_if_large(&brief, &one, seed == 5);
        Redesign a = run(&one, &brief), b = run(&three, &brief);
        assert_true(network_hash(&a.best) == network_hash(&b.best));
        assert_int_equal(a.tried, b.tried);
        redesign_free(&a);
        redesign_free(&b);
        brief_close(&brief);
    }
    device_close(&one);
    device_close(&three);
}

/* Tries each stretch of a row of four stops at each headway, or not at all. */
static double best_by_trying_all(const Brief *brief, const double *headways, int choices) {
    static const Stop ROW[] = {0, 1, 2, 3};
    double best = INFINITY;
    for (int code = 0; code < (int)pow(choices + 1, 6); code++) {
        Service service = {0};
        for (int first = 0, rest = code; first < 4; first++)
            for (int last = first + 1; last < 4; last++, rest /= choices + 1)
                if (rest % (choices + 1))
                    service_add(&service, &(Pattern){.line = "",
                                                     .headway = headways[rest % (choices + 1) - 1],
                                                     .route = {last - first + 1,
                                                               .stops = (Stop *)ROW + first}});
        ServiceScore score =
            service_score(brief->problem.exact, &service, (ScoringOptions){2, .threads = 1});
        if (score.unserved == 0 && score.buses <= brief->settings.buses + 1e-9)
            best = fmin(best, score.perceived);
        service_score_free(&score);
        service_free(&service);
    }
    return best;
}

static void a_tiny_city_gets_its_best_service(void **state) {
    Device device = test_device(NULL, 1);
    for (int buses = 3; buses <= 9; buses += 3) {
        Error error;
        Brief brief = {
            line_city(4, 6), .rules = PLAIN_RULES,
            .settings = {.buses = buses, .settings = {.iterations = 3000, .population = 2}}};
        brief.city->demand[city_at(brief.city, 0, 1)] = 20;
        brief.rules.layover = 2;
        brief.rules.headway_count = 3;
        brief.rules.headways[2] = 20;
        assert_ok(service_problem_open(&brief.problem, finished(brief.city), &brief.today,
                                       &brief.start, &brief.rules, &error),
                  &error);
        Redesign result = run(&device, &brief);
        assert_close(result.audit.perceived, best_by_trying_all(&brief, brief.rules.headways, 3),
                     1e-9);
        redesign_free(&result);
        brief_close(&brief);
    }
    device_close(&device);
}

/* Only the first two stops have demand. It would be cheapest to leave the rest to a shuttle. */
static void no_line_is_left_leading_nowhere(void **state) {
    Error error;
    Device device = test_device(NULL, 1);
    Brief brief = {line_city(4, 6), .rules = PLAIN_RULES,
                   .settings = {.settings = {.iterations = 300, .population = 2}}};
    for (int at = 0; at < 16; at++)
        brief.city->demand[at] = at == 1;
    service_add(&brief.today,
                &(Pattern){.line = "1", .headway = 9, .route = {4, .stops = (Stop[]){0, 1, 2, 3}}});
    brief.settings.buses = 3.25; /* 0-1 every 4 minutes takes 3, and 2-3 hourly 0.2 */
    assert_ok(service_problem_open(&brief.problem, finished(brief.city), &brief.today, &brief.today,
                                   &brief.rules, &error),
              &error);
    Redesign result = run(&device, &brief);
    Service plan = service_of_network(&brief.problem, &result.best);
    assert_null(broken_rule(brief.city, &brief.today, &plan, &brief.rules, brief.settings.buses));
    service_free(&plan);
    redesign_free(&result);
    brief_close(&brief);
    device_close(&device);
}

static void every_move_keeps_lines_legal(void **state) {
    int changes[MOVE_COUNT] = {0};
    for (uint64_t seed = 0; seed < 12; seed++) {
        Brief brief;
        brief_open(&brief, 20, seed);
        const ServiceProblem *problem = &brief.problem;
        Problem one_line = problem->problem;
        one_line.limits.routes = 1;
        Network lines = network_new(2, problem->room);
        lines.count = 2;
        Rng rng = {.seed = seed};
        for (int step = 0; step < 400 * MOVE_COUNT; step++) {
            int move = rng_below(&rng, MOVE_COUNT);
            uint64_t before = network_hash(&lines);
            bool applied =
                move_apply(MOVES[move], &(MoveSpace){&problem->problem, &problem->choices},
                           lines.routes + (move_routes(MOVES[move]) == 1 && chance(&rng, 2)), &rng);
            assert_true(applied || network_hash(&lines) == before);
            changes[move] += network_hash(&lines) != before;
            for (Route *line = lines.routes; line < lines.routes + 2; line++) {
                assert_in_range(line->headway, line->length && !line->given,
                                brief.rules.headway_count);
                if (line->length && !line->given)
                    assert_legal_routes(&one_line, &(Network){.count = 1, .routes = line});
            }
        }
        network_free(&lines);
        brief_close(&brief);
    }
    for (int move = 0; move < MOVE_COUNT; move++)
        assert_true(changes[move] > 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_result_keeps_every_rule_or_says_that_it_does_not),
        cmocka_unit_test(every_service_of_a_front_keeps_the_rules),
        cmocka_unit_test(iterations_make_a_redesign_repeatable_at_any_thread_count),
        cmocka_unit_test(a_tiny_city_gets_its_best_service),
        cmocka_unit_test(no_line_is_left_leading_nowhere),
        cmocka_unit_test(every_move_keeps_lines_legal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
