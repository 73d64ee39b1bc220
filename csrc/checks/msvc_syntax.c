/* Has clang parse the branches that are written for MSVC, against mingw-w64's headers. It finds slips of syntax
 * and of names, but says nothing of what MSVC itself accepts. */
#include <float.h>
#include <intrin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#undef __clang__
#undef __forceinline
#undef __x86_64__
#define _MSC_VER 1930

#include "../builds/baseline.c"
#include "../dispatch.c"
