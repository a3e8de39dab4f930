/* A diagram's number of vertices cannot be chosen, and its outer ones lie arbitrarily far away. So
 * we draw one with about twice as many as we need, and keep a connected patch from its middle. */
#include "datasets/synthetic/voronoi.h"

#include <libqhull_r/qhull_ra.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

enum { SPARE_SITES = 8 };

/* A vertex of the diagram: the circumcentre of a Delaunay triangle. */
typedef struct {
    Point position;
    int degree, neighbours[3];
    bool offered; /* a neighbour is in the patch */
    int stop;     /* -1 outside the patch */
} Corner;

typedef struct {
    int count;
    Corner *corners;
} Diagram;

static Point circumcentre(const facetT *triangle) {
    const coordT *a = SETelemt_(triangle->vertices, 0, vertexT)->point;
    const coordT *b = SETelemt_(triangle->vertices, 1, vertexT)->point;
    const coordT *c = SETelemt_(triangle->vertices, 2, vertexT)->point;
    Point u = {b[0] - a[0], b[1] - a[1]}, v = {c[0] - a[0], c[1] - a[1]};
    double uu = u.x * u.x + u.y * u.y, vv = v.x * v.x + v.y * v.y;
    double divisor = 2 * (u.x * v.y - u.y * v.x);
    return (Point){a[0] + (v.y * uu - u.y * vv) / divisor, a[1] + (u.x * vv - v.x * uu) / divisor};
}

static Diagram dual_of_triangles(qhT *qh) {
    Diagram diagram = {.corners = NEW(Corner, qh->num_facets)};
    for (facetT *facet = qh->facet_list; facet->next; facet = facet->next)
        if (!facet->upperdelaunay)
            facet->visitid = (unsigned)diagram.count++;
    for (facetT *facet = qh->facet_list; facet->next; facet = facet->next) {
        if (facet->upperdelaunay)
            continue;
        Corner *corner = &diagram.corners[facet->visitid];
        *corner = (Corner){.position = circumcentre(facet), .stop = -1};
        for (int side = 0; side < 3; side++) {
            const facetT *neighbour = SETelemt_(facet->neighbors, side, facetT);
            if (!neighbour->upperdelaunay)
                corner->neighbours[corner->degree++] = (int)neighbour->visitid;
        }
    }
    return diagram;
}

/* Of sites in a square around the origin. It has at least sites - 2 corners, unless Qhull fails. */
static Diagram random_diagram(int sites, Rng *rng) {
    coordT *points = NEW(coordT, 2 * sites);
    for (int i = 0; i < 2 * sites; i++)
        points[i] = rng_between(rng, -1, 1);
    Diagram diagram = {0};
    char options[] = "qhull d Qbb Qt Qz Pp", unread[256];
    FILE *messages = fmemopen(unread, sizeof unread, "w"); /* or Qhull would print them */
    if (messages) {
        qhT qh;
        qh_zero(&qh, messages);
        if (qh_new_qhull(&qh, 2, sites, points, False, options, NULL, messages) == 0)
            diagram = dual_of_triangles(&qh);
        int blocks_left, bytes_left;
        qh_freeqhull(&qh, !qh_ALL);
        qh_memfreeshort(&qh, &blocks_left, &bytes_left);
        fclose(messages);
    }
    free(points);
    return diagram;
}

/* The next corner of the patch, or NULL. Distance is measured so that the patch is a square. */
static Corner *most_central(Diagram diagram, bool first) {
    Corner *best = NULL;
    double least = INFINITY;
    for (int i = 0; i < diagram.count; i++) {
        Corner *corner = &diagram.corners[i];
        if (corner->stop >= 0 || !(first || corner->offered))
            continue;
        double distance = fmax(fabs(corner->position.x), fabs(corner->position.y));
        if (distance < least) {
            least = distance;
            best = corner;
        }
    }
    return best;
}

static bool grow_patch(PackedCity packed, Diagram diagram, Point *positions) {
    for (int stop = 0; stop < packed.stops; stop++) {
        Corner *corner = most_central(diagram, stop == 0);
        if (!corner)
            return false;
        corner->stop = stop;
        positions[stop] = corner->position;
        for (int i = 0; i < corner->degree; i++) {
            Corner *neighbour = &diagram.corners[corner->neighbours[i]];
            neighbour->offered = true;
            if (neighbour->stop >= 0)
                packed_city_add_link(packed, neighbour->stop, stop);
        }
    }
    return true;
}

static void fill_the_square(PackedCity packed, const Point *positions) {
    Point low = positions[0], high = low;
    for (int stop = 1; stop < packed.stops; stop++) {
        low = (Point){fmin(low.x, positions[stop].x), fmin(low.y, positions[stop].y)};
        high = (Point){fmax(high.x, positions[stop].x), fmax(high.y, positions[stop].y)};
    }
    double scale = SIDE_UNITS / fmax(high.x - low.x, high.y - low.y);
    for (int stop = 0; stop < packed.stops; stop++)
        packed.spots[stop] = (Spot){(uint16_t)lround((positions[stop].x - low.x) * scale),
                                    (uint16_t)lround((positions[stop].y - low.y) * scale)};
}

bool draw_voronoi_streets(PackedCity packed, Rng *rng, Error *error) {
    Diagram diagram = random_diagram(packed.stops + SPARE_SITES, rng);
    Point *positions = NEW(Point, packed.stops);
    bool grown = grow_patch(packed, diagram, positions);
    if (grown)
        fill_the_square(packed, positions);
    free(positions);
    free(diagram.corners);
    return grown ||
           fail_system(error, "Qhull could not draw a Voronoi diagram: try another `seed`");
}
