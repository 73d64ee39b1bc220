/* Payoffs on a weighted sum of prices or of their logarithms. The table holds a weight for each cell. */
#ifndef MCX_SUMS_H
#define MCX_SUMS_H

#include "option.h"

enum { AS_STORED, EXPONENTIAL, LOGARITHM };

/* Returns false, having added nothing, if some price is out of the quick exponential's range. */
static bool add_prices_quickly(const mcx_payoff *payoff, const mcx_path *path, int from, int to,
                               double *sum) {
    _Alignas(64) mcx_row prices = {0};
    _Alignas(64) uint64_t strays[MCX_LANES] = {0};
    for (int n = from; n < to; n++)
        add_exponentials(prices, payoff->table[n], path->state[payoff->cells[n]], strays);
    if (any_strayed(strays))
        return false;
    add_row(sum, prices);
    return true;
}

/* Long enough to spread the cost of one full exponential, short enough that little is lost if it fails. */
enum { CLOSE_RUN = 36 };

/* Adds CLOSE_RUN prices as exp(x0) (w0 + exp(x1 - x0) (w1 + ...)): a small step's exponential is a short
 * polynomial. Returns false, having added nothing, if some step is not small. */
static bool add_close_prices(const mcx_payoff *payoff, const mcx_path *path, int from, double *sum) {
    _Alignas(64) mcx_row nested, longest = {0};
    fill_row(nested, payoff->table[from + CLOSE_RUN - 1]);
    const double *x = path->state[payoff->cells[from + CLOSE_RUN - 1]];
    for (int n = from + CLOSE_RUN - 2; n >= from; n--) {
        const double *next = x;
        x = path->state[payoff->cells[n]];
        double weight = payoff->table[n];
        EACH_LANE (i) {
            double step = next[i] - x[i];
            longest[i] = at_least(longest[i], fabs(step));
            nested[i] = mul_add(growth_polynomial(step), nested[i], weight);
        }
    }
    /* The polynomial reaches to 1/8. Between two prices of 0 the step is NaN, which only `nested` keeps. */
    int64_t far = 0;
    for (int i = 0; i < MCX_LANES; i++)
        far |= (longest[i] > 0.125) | (nested[i] != nested[i]);
    if (far)
        return false;
    EACH_LANE (i)
        sum[i] = mul_add(nested[i], mcx_exp(x[i]), sum[i]);
    return true;
}

static void add_cells(const mcx_payoff *payoff, const mcx_path *path, int from, int to, int form,
                      double *sum) {
    while (form == EXPONENTIAL && to - from >= CLOSE_RUN && add_close_prices(payoff, path, from, sum))
        from += CLOSE_RUN;
    if (form == EXPONENTIAL && to - from > 2 && add_prices_quickly(payoff, path, from, to, sum))
        return;
    for (int n = from; n < to; n++) {
        const double *x = path->state[payoff->cells[n]], weight = payoff->table[n];
        if (form == EXPONENTIAL)
            EACH_LANE (i)
                sum[i] = mul_add(weight, mcx_exp(x[i]), sum[i]);
        else if (form == LOGARITHM)
            EACH_LANE (i)
                sum[i] = mul_add(weight, log_or_floor(x[i]), sum[i]);
        else
            EACH_LANE (i)
                sum[i] = mul_add(weight, x[i], sum[i]);
    }
}

/* Europeans, digitals, forwards, arithmetic averages, baskets and spreads. The one integer counts the leading
 * cells that do not move with the held normal. */
static void linear_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    _Alignas(64) mcx_row still = {0}, moving = {0}, moneyness;
    int form = path->model->logarithmic ? EXPONENTIAL : AS_STORED;
    add_cells(payoff, path, 0, payoff->integers[0], form, still);
    add_cells(payoff, path, payoff->integers[0], payoff->cell_count, form, moving);
    option_terms terms = *(const option_terms *)payoff->terms;
    /* The logarithm of one price is in the state already. */
    bool is_one_price = form == EXPONENTIAL && payoff->cell_count == 1 && !payoff->integers[0];
    double strike = is_one_price ? -terms.constant / payoff->table[0] : 0;
    bool has_moneyness = terms.deviation != 0 && strike > 1e-100 && strike < 1e100;
    if (has_moneyness) {
        const double *x = path->state[payoff->cells[0]], level = mcx_log(strike);
        EACH_LANE (i)
            moneyness[i] = x[i] - level;
    }
    pay_option(terms, path, moving, still, has_moneyness ? moneyness : NULL, value);
}

static void geometric_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    _Alignas(64) mcx_row mean = {0};
    add_cells(payoff, path, 0, payoff->cell_count, path->model->logarithmic ? AS_STORED : LOGARITHM, mean);
    EACH_LANE (i)
        mean[i] = mcx_exp(mean[i]);
    pay_statistic(*(const statistic_terms *)payoff->terms, path, mean, value);
}

typedef struct {
    option_terms option;
    double sign, gate;
} curran_terms;

/* An option on a sum, less the same payment made where `sign` times the geometric mean's logarithm is past
 * that of the gate. The table's weights are followed by that mean's powers. Held noise moves every cell
 * alike. */
static void curran_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    curran_terms c = *(const curran_terms *)payoff->terms;
    _Alignas(64) mcx_row sum = {0}, still = {0}, z;
    mcx_payoff geometric = *payoff;
    geometric.table += payoff->cell_count;
    fill_row(z, -c.gate);
    add_cells(payoff, path, 0, payoff->cell_count, EXPONENTIAL, sum);
    add_cells(&geometric, path, 0, payoff->cell_count, AS_STORED, z);
    pay_option(c.option, path, sum, still, NULL, value);
    double d = c.option.deviation, scale = c.sign / d, growth = mcx_exp(0.5 * d * d);
    EACH_LANE (i)
        sum[i] *= growth * normal_cdf(mul_add(scale, z[i], c.sign * d));
    EACH_LANE (i)
        value[i] -= c.option.option_weight * mul_add(c.option.constant, normal_cdf(scale * z[i]), sum[i]);
}

/* The sum itself, of any rows of the state: a model's own controls. */
static void state_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    fill_row(value, 0);
    add_cells(payoff, path, 0, payoff->cell_count, AS_STORED, value);
}

#endif
