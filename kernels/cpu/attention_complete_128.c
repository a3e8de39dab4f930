#define CHANNELS 128
#define FORM PATH(complete_attention_128)
#include "kernels/cpu/attention_complete.h"
