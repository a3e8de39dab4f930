#define CHANNELS 32
#define FORM PATH(complete_attention_32)
#include "kernels/cpu/attention_complete.h"
