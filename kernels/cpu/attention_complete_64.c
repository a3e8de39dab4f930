#define CHANNELS 64
#define FORM PATH(complete_attention_64)
#include "kernels/cpu/attention_complete.h"
