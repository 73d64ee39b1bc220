/* The whole core as one translation unit. A file in builds/ names the table, then includes this. */
#include "formula/machine.h"
#include "engine/blocks.h"
#include "exercise/duality.h"
#include "maths/apply.h"
#include "random/fill.h"

const mcx_kernels MCX_KERNEL_TABLE = {
    .prepare = prepare_sobol,
    .apply = apply,
    .fill_words = fill_words,
    .fill_uniforms = fill_uniforms,
    .fill_normals = fill_normals,
    .find_model = find_model,
    .find_payoff = find_payoff,
    .workspace_rows = workspace_rows,
    .accumulate = accumulate,
    .trace_block = trace_block,
    .merge_moments = merge_moments,
    .run_formula = run_formula,
    .draw_stored = draw_stored,
    .survey_stored = survey_stored,
    .settle_stored = settle_stored,
    .regress_stored = regress_stored,
    .solve_products = solve_products,
    .duality_gaps = duality_gaps,
};
