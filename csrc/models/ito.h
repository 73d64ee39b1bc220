/* A step of dS = drift dt + diffusion dW, with the user's formulas compiled into the whole step. */
#ifndef MCX_ITO_H
#define MCX_ITO_H

#include "../formula/machine.h"
#include "step.h"

/* What the programs find in place of prices. These rows start the scratch. */
typedef enum { ITO_PRICE, ITO_SHOCK, ITO_TIME, ITO_SPAN, ITO_ROWS } mcx_ito_row;

typedef struct {
    double time, span, root_span;
} ito_coefficients;

/* The parameters are the least price and then two packed formulas' constants; the integers are their code.
 * The first gives the next price, and the second the step's variance. */
static void ito_step(const mcx_step *step) {
    const double *parameters = step->model->parameters, least = parameters[0];
    ito_coefficients c = *(const ito_coefficients *)step->coefficients;
    mcx_row *rows = step->scratch;
    copy_row(rows[ITO_PRICE], step->from[0]);
    EACH_LANE (i)
        rows[ITO_SHOCK][i] = c.root_span * step->shocks[i];
    fill_row(rows[ITO_TIME], c.time);
    fill_row(rows[ITO_SPAN], c.span);

    mcx_formula next_price = unpack_formula(step->model->integers, parameters + 1);
    run_formula(&next_price, rows[0], rows[ITO_ROWS], step->to[0]);
    EACH_LANE (i)
        step->to[0][i] = at_least(step->to[0][i], least);
    if (step->variance) {
        mcx_formula variance = unpack_next_formula(&next_price);
        run_formula(&variance, rows[0], rows[ITO_ROWS], step->variance);
    }
}

#endif
