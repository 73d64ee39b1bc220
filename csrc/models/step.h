/* What a model's step function is given. It reads `from` and writes every row of `to`. */
#ifndef MCX_STEP_H
#define MCX_STEP_H

#include "../job.h"

typedef struct {
    const mcx_model *model;
    /* This step's row of the model's coefficients. */
    const double *coefficients;
    /* Factor f's normals are at shocks + f * factor_stride. */
    const double *shocks;
    size_t factor_stride;
    mcx_row *from, *to, *scratch;
    /* NULL unless the path is watched between nodes. The step then writes the variance of its diffusion, in
     * the units of the state. A skewed model also writes that variance's derivative by the state. */
    double *variance, *skew;
} mcx_step;

MCX_INLINE const double *shocks_of(const mcx_step *step, int factor) {
    return step->shocks + (size_t)factor * step->factor_stride;
}

#endif
