#include "../compiler.h"

#ifdef MCX_X86
#define MCX_KERNEL_TABLE mcx_avx2_kernels
#include "../kernels.c"
#endif
