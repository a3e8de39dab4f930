#include "datasets/import/areas.h"

int areas_find(const Areas *areas, Point metres) {
    int nearest = -1;
    double least = INFINITY;
    for (int area = 0; area < areas->count && least > 0; area++) {
        if (areas->polygons && !box_is_near(areas->boxes[area], metres, areas->reach[area]))
            continue;
        double away = areas->polygons ? shape_distance(&areas->polygons[area], metres)
                                      : distance(areas->centres[area], metres);
        if (away < least) {
            least = away;
            nearest = area;
        }
    }
    return nearest >= 0 && least <= areas->reach[nearest] ? nearest : -1;
}

void areas_free(Areas *areas) {
    for (int area = 0; areas->polygons && area < areas->count; area++)
        shape_free(&areas->polygons[area]);
    free(areas->centres);
    free(areas->reach);
    free(areas->polygons);
    free(areas->boxes);
    *areas = (Areas){0};
}
