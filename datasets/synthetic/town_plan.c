#include "datasets/synthetic/town_plan.h"

#include "datasets/import/map/polyline.h"

static const double BLOCK_METRES = 520, LONGEST_WALK_METRES = 800;
static const double MAIN_SPEED = 450, SIDE_SPEED = 320, WALKING_SPEED = 80; /* metres a minute */
static const double MISSING_STREETS = 0.25, MISSING_LANES = 0.3;            /* shares */
static const double RIVER_EAST = 1.5;
enum { MAIN_EVERY = 3, POINTS_A_BLOCK = 6 };

/* The open sea at latitude and longitude 0, where it can be taken for no real town. */
static const Map GLOBE = {.geographic = true};

static double wave(const TownPlan *plan, int which, double angle) {
    return sin(angle + plan->phases[which]);
}

static Point metres_of(const TownPlan *plan, Point at) {
    double x =
        at.x + 0.75 * wave(plan, 0, 0.42 * at.y) + 0.16 * wave(plan, 1, 1.1 * at.y + 0.7 * at.x);
    double y =
        at.y + 0.65 * wave(plan, 2, 0.37 * at.x) + 0.16 * wave(plan, 3, 1.2 * at.x - 0.6 * at.y);
    return (Point){BLOCK_METRES * (0.98 * x - 0.2 * y), BLOCK_METRES * (0.2 * x + 0.98 * y)};
}

static double coast(const TownPlan *plan, double east) {
    return -0.5 * plan->radius - 0.9 + 0.7 * wave(plan, 4, 0.55 * east);
}

/* The town grows further in some directions than in others. */
static double remoteness(const TownPlan *plan, Point at) {
    double bearing = atan2(at.y, at.x);
    return hypot(0.8 * at.x, at.y) * (1 + 0.2 * wave(plan, 5, 5 * bearing));
}

static bool is_main(Point a, Point b) {
    return lround(a.x == b.x ? a.x : a.y) % MAIN_EVERY == 0;
}

static bool crosses_river(Point a, Point b) {
    return (a.x < RIVER_EAST) != (b.x < RIVER_EAST);
}

static bool can_join(const TownPlan *plan, Point a, Point b) {
    return squared_distance(a, b) == 1 && b.y > coast(plan, b.x) + 0.5 &&
           (!crosses_river(a, b) || is_main(a, b));
}

static Polyline street_between(const TownPlan *plan, Point a, Point b) {
    Polyline line = {0};
    for (int i = 0; i <= POINTS_A_BLOCK; i++)
        APPEND(line, metres_of(plan, point_between(a, b, (double)i / POINTS_A_BLOCK)));
    return line;
}

/* Frees the line. */
static void draw(Import *import, MapFeature feature, Polyline line) {
    if (feature.kind == MAP_WATER && line.items) { /* a ring ends where it began */
        Point first = line.items[0];
        APPEND(line, first);
    }
    add_simplified(&feature.shape, GLOBE, line.items, line.count, 1);
    city_map_add(&import->map, feature);
    free(line.items);
}

static void add_link(Import *import, const TownPlan *plan, int a, int b) {
    Point from = plan->blocks[a], to = plan->blocks[b];
    Polyline line = street_between(plan, from, to);
    double metres = 0;
    for (int i = 1; i < line.count; i++)
        metres += distance(line.items[i - 1], line.items[i]);
    import_link_from(import, a, b, metres / (is_main(from, to) ? MAIN_SPEED : SIDE_SPEED),
                     LINK_ROAD);
    City *city = import->city;
    if (metres <= LONGEST_WALK_METRES)
        city->walks[city->walk_count++] =
            (Walk){(Stop)a, (Stop)b, round(100 * metres / WALKING_SPEED) / 100};
    draw(import, (MapFeature){.kind = MAP_LINK, .from = a, .to = b}, line);
    if (is_main(from, to))
        draw(import, (MapFeature){.kind = MAP_MAIN_STREET}, street_between(plan, from, to));
}

typedef struct {
    Point block;
    int beside; /* the stop that it would be linked to */
} Site;

typedef LIST(Site) Sites;

static void add_sites(Sites *sites, Keys *seen, const TownPlan *plan, int stop) {
    static const Point STEPS[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    for (int s = 0; s < COUNT_OF(STEPS); s++) {
        Point from = plan->blocks[stop], to = {from.x + STEPS[s].x, from.y + STEPS[s].y};
        long key[] = {lround(to.x), lround(to.y)};
        int next = (int)seen->count;
        if (can_join(plan, from, to) && keys_add(seen, key, sizeof key, next) == next)
            APPEND(*sites, (Site){to, stop});
    }
}

/* Each new stop is the least remote beside the town so far, so the streets are connected. */
static void grow(Import *import, TownPlan *plan, Rng *rng) {
    Sites sites = {0};
    Keys seen = {0};
    keys_add(&seen, (long[]){0, 0}, 2 * sizeof(long), 0);
    for (int stop = 1; stop < import->city->stops; stop++) {
        add_sites(&sites, &seen, plan, stop - 1);
        int best = 0;
        for (int i = 1; i < sites.count; i++)
            if (remoteness(plan, sites.items[i].block) < remoteness(plan, sites.items[best].block))
                best = i;
        Site site = sites.items[best]; /* NOLINT: there is always land to the north */
        sites.items[best] = sites.items[--sites.count];
        plan->blocks[stop] = site.block;
        for (int other = 0; other < stop; other++)
            if (other == site.beside ||
                (can_join(plan, plan->blocks[other], site.block) &&
                 (is_main(plan->blocks[other], site.block) || rng_uniform(rng) > MISSING_STREETS)))
                add_link(import, plan, other, stop);
    }
    free(sites.items);
    keys_free(&seen);
}

/* Small streets around a stop, which no bus takes. */
static void draw_lanes(Import *import, const TownPlan *plan, Point stop, Rng *rng) {
    for (int lane = 0; lane < 4; lane++) {
        double side = (lane % 2 ? 1 : -1) / 3.0;
        Point a = {stop.x + side, stop.y - 0.5}, b = {stop.x + side, stop.y + 0.5};
        if (lane >= 2) {
            a = (Point){stop.x - 0.5, stop.y + side};
            b = (Point){stop.x + 0.5, stop.y + side};
        }
        if (rng_uniform(rng) > MISSING_LANES && fabs(a.x - RIVER_EAST) > 0.3 &&
            fabs(b.x - RIVER_EAST) > 0.3)
            draw(import, (MapFeature){.kind = MAP_STREET}, street_between(plan, a, b));
    }
}

static void draw_water(Import *import, const TownPlan *plan) {
    int steps = (int)(POINTS_A_BLOCK * (4 * plan->radius + 10));
    double far = (double)steps / POINTS_A_BLOCK, mouth = coast(plan, RIVER_EAST) - 0.7;
    Polyline sea = {0}, river = {0};
    for (int i = -steps; i <= steps; i++) {
        double east = (double)i / POINTS_A_BLOCK;
        APPEND(sea, metres_of(plan, (Point){east, coast(plan, east)}));
        double north = mouth + (double)(steps - abs(i)) / POINTS_A_BLOCK;
        double bank = (i < 0 ? -1 : 1) * (0.11 + 0.3 * exp(mouth - north));
        APPEND(river, metres_of(plan, (Point){RIVER_EAST + bank + 0.13 * sin(2 * north), north}));
    }
    APPEND(sea, metres_of(plan, (Point){far, -far}));
    APPEND(sea, metres_of(plan, (Point){-far, -far}));
    draw(import, (MapFeature){.kind = MAP_WATER}, sea);
    draw(import, (MapFeature){.kind = MAP_WATER}, river);
}

TownPlan lay_out_town(Import *import, int stops, Rng *rng) {
    TownPlan plan = {.radius = sqrt(stops / M_PI), .blocks = NEW(Point, stops)};
    for (int i = 0; i < TOWN_WAVES; i++)
        plan.phases[i] = rng_between(rng, 0, 2 * M_PI);
    import_begin(import, stops, POSITIONS_GEOGRAPHIC);
    import->city->walks = NEW(Walk, 2 * stops);
    grow(import, &plan, rng);
    for (int stop = 0; stop < stops; stop++) {
        import->city->positions[stop] = map_position(GLOBE, metres_of(&plan, plan.blocks[stop]));
        draw_lanes(import, &plan, plan.blocks[stop], rng);
    }
    draw_water(import, &plan);
    return plan;
}
