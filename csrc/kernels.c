/* The whole core as one translation unit. A file in builds/ names the table, then includes this. */
#include "formula/machine.h"
#include "maths/apply.h"
#include "random/fill.h"

const mcx_kernels MCX_KERNEL_TABLE = {
    .prepare = prepare_sobol,
    .apply = apply,
    .fill_words = fill_words,
    .fill_uniforms = fill_uniforms,
    .fill_normals = fill_normals,
    .run_formula = run_formula,
};
