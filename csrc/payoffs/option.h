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

/* The logarithm of the size of `moving` over that of `still`; infinite where they have the same sign. */
static void log_moneyness(const double *moving, const double *still, double *z) {
    EACH_LANE (i)
        z[i] = -still[i] / (moving[i] == 0 ? 1e-300 : moving[i]);
    EACH_LANE (i) {
        double logarithm = mcx_log(z[i]);
        z[i] = z[i] > 0 ? -logarithm : INFINITY;
    }
}

/* Black's formula. The two tails share one exponential, since mean phi(z + d) = -still phi(z). `z` comes in
 * holding the log_moneyness, and is spoilt. */
static void lognormal_parts(const double *moving, const double *still, double *z, const double *d,
                            bool d_varies, option_parts *parts) {
    _Alignas(64) mcx_row side, mean, density;
    /* The sign of `moving`, which may have underflowed. */
    EACH_LANE (i)
        side[i] = (z[i] < INFINITY ? -still[i] : moving[i]) < 0 ? -1 : 1;
    if (d_varies) {
        EACH_LANE (i)
            mean[i] = mcx_exp(0.5 * d[i] * d[i]);
        EACH_LANE (i) {
            z[i] /= d[i];
            mean[i] *= moving[i];
        }
    } else {
        double growth = mcx_exp(0.5 * d[0] * d[0]), inverse = 1 / d[0];
        EACH_LANE (i) {
            z[i] *= inverse;
            mean[i] = moving[i] * growth;
        }
    }
    EACH_LANE (i) {
        density[i] = mcx_exp(-0.5 * z[i] * z[i]);
        parts->forward[i] = mean[i] + still[i];
    }
    EACH_LANE (i) {
        double tail = density[i] * tail_ratio(fabs(z[i]));
        parts->chance[i] = side[i] * z[i] > 0 ? 1 - tail : tail;
    }
    EACH_LANE (i) {
        double shifted = z[i] + d[i], whole = mean[i],
               tail = -still[i] * density[i] * tail_ratio(fabs(shifted));
        double share = side[i] * shifted > 0 ? whole - tail : tail;
        parts->option[i] = at_least(share + still[i] * parts->chance[i], 0);
    }
}

/* Overwrites `still`, and `moneyness`, which is the log_moneyness if the caller has it to hand, or else NULL.
 */
static void pay_option(option_terms terms, const mcx_path *path, const double *moving, double *still,
                       double *moneyness, double *value) {
    _Alignas(64) option_parts parts;
    EACH_LANE (i)
        still[i] += terms.constant;
    if (terms.deviation == 0) {
        certain_parts(moving, still, &parts);
    } else {
        _Alignas(64) mcx_row d, z;
        fill_row(d, terms.deviation);
        if (path->held)
            EACH_LANE (i)
                d[i] = at_least(d[i] * path->held[i], 1e-150);
        if (!path->model->logarithmic) {
            normal_parts(moving, still, d, &parts);
        } else {
            if (!moneyness)
                log_moneyness(moving, still, moneyness = z);
            lognormal_parts(moving, still, moneyness, d, path->held != NULL, &parts);
        }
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
        pay_option(terms.option, path, final, statistic, NULL, value);
    else
        pay_option(terms.option, path, statistic, final, NULL, value);
}

#endif
