#define MCX_KERNEL_TABLE mcx_baseline_kernels
#include "../kernels.c"
