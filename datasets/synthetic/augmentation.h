/* The random changes that training makes to a city, as in the paper's appendix A.4. */
#pragma once

#include <stdbool.h>

typedef struct {
    double size;   /* scales positions and drive times */
    double demand; /* scales trips */
    double angle;  /* radians about the centre */
    bool mirror;
} Augmentation;

#define NO_AUGMENTATION ((Augmentation){.size = 1, .demand = 1})
