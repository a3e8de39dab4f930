#include "bench/paper/published.h"

#include <stddef.h>

/* [alpha][method][city], each a mean and a standard deviation. */
static const double TABLE_2[3][3][BENCHMARKS][2] = {
    {{{0.677, 0.014}, {0.801, 0.020}, {1.950, 0.028}, {1.523, 0.067}, {1.560, 0.065}},
     {{0.675, 0.010}, {0.747, 0.012}, {1.757, 0.052}, {1.140, 0.056}, {1.140, 0.071}},
     {{0.675, 0.010}, {0.744, 0.019}, {1.430, 0.044}, {1.030, 0.057}, {0.999, 0.047}}},
    {{{0.551, 0.008}, {0.895, 0.015}, {1.335, 0.012}, {1.100, 0.015}, {1.095, 0.017}},
     {{0.545, 0.007}, {0.843, 0.015}, {1.242, 0.026}, {0.936, 0.024}, {0.928, 0.031}},
     {{0.541, 0.007}, {0.835, 0.009}, {1.103, 0.012}, {0.896, 0.018}, {0.878, 0.025}}},
    {{{0.333, 0.007}, {0.725, 0.025}, {0.597, 0.012}, {0.539, 0.020}, {0.511, 0.014}},
     {{0.317, 0.002}, {0.607, 0.008}, {0.556, 0.009}, {0.509, 0.009}, {0.492, 0.008}},
     {{0.318, 0.004}, {0.615, 0.008}, {0.548, 0.005}, {0.510, 0.009}, {0.487, 0.007}}},
};

typedef double LongRuns[BENCHMARKS][DUN - TRIP_MINUTES + 1];

static const LongRuns PASSENGER_NEA = {{10.42, 185, 92.49, 7.24, 0.27, 0},
                                       {15.84, 559, 52.19, 42.41, 5.35, 0.05},
                                       {24.08, 1414, 33.58, 45.44, 18.51, 2.47},
                                       {26.63, 3973, 32.42, 48.89, 17.48, 1.21},
                                       {29.27, 5155, 30.36, 51.01, 17.43, 1.2}};
static const LongRuns PASSENGER_PC_EA = {{10.32, 194, 94.15, 5.74, 0.11, 0},
                                         {14.96, 722, 63.21, 36.36, 0.43, 0},
                                         {23.01, 1924, 39.57, 49.66, 10.46, 0.32},
                                         {25.45, 5536, 41.18, 52.96, 5.84, 0.02},
                                         {28.09, 6830, 38.6, 57.02, 4.35, 0.03}};
static const LongRuns OPERATOR_NEA = {{14.19, 67, 56.80, 32.02, 10.66, 0.53},
                                      {29.47, 116, 14.83, 31.74, 29.12, 24.31},
                                      {43.22, 448, 14.15, 22.44, 23.53, 39.87},
                                      {62.27, 1446, 8.14, 14.60, 16.65, 60.60},
                                      {56.04, 1788, 8.74, 15.81, 19.86, 55.58}};

Summary published_cost(Cell cell) {
    if (cell.city == OTHER_CITY || cell.variant > NEA || cell.tenths % 5)
        return (Summary){0};
    const double *entry = TABLE_2[cell.tenths / 5][cell.variant][cell.city];
    return (Summary){10, entry[0], entry[1]};
}

const double *published_figures(Cell cell) {
    if (cell.variant == NEA_LONG && cell.tenths % 10 == 0)
        return (cell.tenths ? PASSENGER_NEA : OPERATOR_NEA)[cell.city];
    return cell.variant == PC_EA_LONG && cell.tenths == 10 ? PASSENGER_PC_EA[cell.city] : NULL;
}

double earlier_route_time(Benchmark city) {
    static const double minutes[BENCHMARKS] = {63, 94, 462, 1545, 2043};
    return minutes[city];
}
