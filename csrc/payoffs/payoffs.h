/* The payoff functions, by the names that the Python products ask for. */
#ifndef MCX_PAYOFFS_H
#define MCX_PAYOFFS_H

#include "../exercise/follow.h"
#include "conditional_barrier.h"
#include "continuous_barrier.h"
#include "extremes.h"
#include "formula.h"
#include "laplace.h"
#include "sums.h"

static const struct {
    const char *name;
    void (*pay)(const mcx_payoff *, const mcx_path *, double *value);
} payoff_functions[] = {
    {"linear", linear_payoff},
    {"geometric", geometric_payoff},
    {"curran", curran_payoff},
    {"state", state_payoff},
    {"laplace", laplace_payoff},
    {"extreme", extreme_payoff},
    {"state_extreme", state_extreme_payoff},
    {"continuous_extreme", continuous_extreme_payoff},
    {"discrete_barrier", discrete_barrier_payoff},
    {"conditional_barrier", conditional_barrier_payoff},
    {"exercise", exercise_payoff},
    {"continuous_barrier", continuous_barrier_payoff},
    {"formula", formula_payoff},
};

static int find_payoff(const char *name) {
    for (int kind = 0; kind < (int)(sizeof payoff_functions / sizeof *payoff_functions); kind++)
        if (!strcmp(payoff_functions[kind].name, name))
            return kind;
    return -1;
}

#endif
