/* Has clang parse the branches that are written for MSVC, against mingw-w64's headers. It finds slips of
 * syntax and of names, but says nothing of what MSVC itself accepts. */
#include <float.h>
#include <intrin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#undef __clang__
#undef __forceinline
#undef __x86_64__
#define _MSC_VER 1930
/* The guard of clang's own intrin.h, which would clash with the one above. */
#define __INTRIN_H

#include "../builds/baseline.c"
#include "../dispatch.c"
