/* The last stage of most payoffs: an option on x = moving + still + constant.
 * Under conditioning, `moving` still lacks one normal Z, held back from the path. It stands for moving exp(d
 * Z) if the state is logarithmic and moving + d Z if not, and the payoff is integrated over Z in closed form.
 */
#ifndef MCX_OPTION_H
#define MCX_OPTION_H

#include "path.h"

typedef struct {
    /* The value is addition + option_weight max(x, 0) + chance_weight [x > 0] + forward_weight x. */
    double addition, option_weight, chance_weight, forward_weight, constant, deviation;
} option_terms;

typedef struct {
    mcx_row option, chance, forward;
} option_parts;

static void certain_parts(const double *moving, const double *still, option_parts *parts) {
    EACH_LANE (i) {
        double x = moving[i] + still[i];
        parts->option[i] = at_least(x, 0);
        parts->chance[i] = x > 0 ? 1 : 0;
        parts->forward[i] = x;
    }
}

static void normal_parts(const double *moving, const double *still, const double *d, option_parts *parts) {
    EACH_LANE (i) {
        double x = moving[i] + still[i], z = x / d[i];
        parts->chance[i] = normal_cdf(z);
        parts->option[i] = x * parts->chance[i] + d[i] * normal_density(z);
        parts->forward[i] = x;
    }
}

static void lognormal_parts(const double *moving, const double *still, const double *d, option_parts *parts) {
    mcx_row z, mean;
    EACH_LANE (i) {
        double ratio = -still[i] / (moving[i] == 0 ? 1e-300 : moving[i]);
        double root = mcx_log(at_most(at_least(ratio, DBL_MIN), DBL_MAX)) / d[i];
        z[i] = ratio > 0 ? -root : INFINITY;
    }
    EACH_LANE (i)
        mean[i] = moving[i] * mcx_exp(0.5 * d[i] * d[i]);
    EACH_LANE (i)
        parts->chance[i] = normal_cdf(moving[i] < 0 ? -z[i] : z[i]);
    EACH_LANE (i) {
        double share = normal_cdf(moving[i] < 0 ? -(z[i] + d[i]) : z[i] + d[i]);
        parts->option[i] = at_least(mean[i] * share + still[i] * parts->chance[i], 0);
        parts->forward[i] = mean[i] + still[i];
    }
}

/* Overwrites `still`. */
static void pay_option(option_terms terms, const mcx_path *path, const double *moving, double *still,
                       double *value) {
    option_parts parts;
    EACH_LANE (i)
        still[i] += terms.constant;
    if (terms.deviation == 0) {
        certain_parts(moving, still, &parts);
    } else {
        mcx_row d;
        fill_row(d, terms.deviation);
        if (path->held)
            EACH_LANE (i)
                d[i] = at_least(d[i] * path->held[i], 1e-150);
        (path->model->logarithmic ? lognormal_parts : normal_parts)(moving, still, d, &parts);
    }
    EACH_LANE (i)
        value[i] = terms.addition + terms.option_weight * parts.option[i] +
                   terms.chance_weight * parts.chance[i] + terms.forward_weight * parts.forward[i];
}

/* An option on statistic_weight X + final_weight S + constant, where S is the price at expiry. If S takes
 * part, it is what moves with the held normal; if not, X is. */
typedef struct {
    option_terms option;
    double statistic_weight, final_weight;
} statistic_terms;

static void pay_statistic(statistic_terms terms, const mcx_path *path, double *statistic, double *value) {
    mcx_row final = {0};
    if (terms.final_weight != 0)
        to_prices(path, state_at(path, path->model->steps), final);
    EACH_LANE (i) {
        statistic[i] *= terms.statistic_weight;
        final[i] *= terms.final_weight;
    }
    if (terms.final_weight != 0)
        pay_option(terms.option, path, final, statistic, value);
    else
        pay_option(terms.option, path, statistic, final, value);
}

#endif
