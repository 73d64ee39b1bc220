/* What a rule sees of a block on one date. The value terms estimate what it is worth to wait. Each hedge term
 * is a function of that date's state times a gain whose mean is 0, so together they make a martingale. */
#ifndef MCX_REGRESSORS_H
#define MCX_REGRESSORS_H

#include "rule.h"

/* The regressors: these, the variables, each sum's gain, each shock z and its z^2 - 1, then the features.
 * The first variable is what exercise would pay, before it is floored at 0. */
enum { ONE, EUROPEAN, EUROPEAN_GAIN, VARIABLES };
/* What moves with an asset when the assets are ranked. */
enum { RANKED_PRICE, RANKED_GAIN, RANKED_CARRY, RANKED_VOL, RANKED_ROWS };

/* A rule, moving along a block of paths from date to date. */
typedef struct {
    const exercise_rule *rule;
    const mcx_path *path;
    /* The quotes on the date last seen and on the date after it. */
    mcx_row *now, *next;
    mcx_row *gains, *ranked, *regressors;
} rule_view;

MCX_INLINE int date_node(const rule_view *view, int date) {
    return view->rule->cells[date] / view->path->model->width;
}

/* Products of tinier numbers would be subnormal, which is many times slower. */
MCX_INLINE double flushed(double x) {
    return fabs(x) < 1e-100 ? 0 : x;
}

static void black_values(const rule_view *view, black_terms black, int date, const double *price,
                         double *value) {
    const double *logarithm = view->path->state[view->rule->cells[date]];
    double sign = view->rule->contract.sign, strike = view->rule->contract.strike;
    if (black.scale == 0) {
        fill_row(value, 0);
        return;
    }
    double slope = sign / black.deviation;
    EACH_LANE (i)
        value[i] =
            strike * normal_cdf((logarithm[i] + black.log_ratio) * slope - 0.5 * sign * black.deviation);
    EACH_LANE (i) {
        double share = normal_cdf((logarithm[i] + black.log_ratio) * slope + 0.5 * sign * black.deviation);
        value[i] = flushed(sign * black.scale * (black.growth * price[i] * share - value[i]));
    }
}

/* The prices on a date, then the European's value. */
static void find_quotes(const rule_view *view, int date, mcx_row *quotes) {
    int assets = view->path->model->assets;
    for (int asset = 0; asset < assets; asset++) {
        to_prices(view->path, view->path->state[view->rule->cells[date] + asset], quotes[asset]);
        EACH_LANE (i)
            quotes[asset][i] = flushed(quotes[asset][i]);
    }
    black_values(view, market_at(view->rule, date)->european, date, quotes[0], quotes[assets]);
}

/* The scratch rows are those that payoff.py counts. */
static rule_view open_view(const exercise_rule *rule, const mcx_path *path) {
    int assets = path->model->assets;
    rule_view view = {.rule = rule, .path = path, .now = path->scratch};
    view.next = view.now + assets + 1;
    view.gains = view.next + assets + 1;
    view.ranked = view.gains + assets;
    view.regressors = view.ranked + RANKED_ROWS * (rule->counts.ranks + 1);
    return view;
}

/* Ready to move to `date`. */
static rule_view view_from(const exercise_rule *rule, const mcx_path *path, int date) {
    rule_view view = open_view(rule, path);
    find_quotes(&view, date, view.next);
    return view;
}

static void find_gains(rule_view *view, int date) {
    const market_date *market = market_at(view->rule, date);
    int assets = view->path->model->assets;
    const double *growth = (const double *)(market + 1), *drift = growth + assets;
    for (int asset = 0; asset < assets; asset++) {
        double factor = growth[asset], shift = drift[asset], hedged = market->hedged;
        EACH_LANE (i)
            view->gains[asset][i] =
                hedged * (view->next[asset][i] - mul_add(factor, view->now[asset][i], shift));
    }
    double counted = market->european.scale != 0;
    double discount = counted * market_at(view->rule, date + 1)->discount / market->discount;
    EACH_LANE (i)
        view->regressors[EUROPEAN_GAIN][i] = discount * view->next[assets][i] - view->now[assets][i];
}

static void find_shocks(const rule_view *view, int date, mcx_row *out) {
    const mcx_path *path = view->path;
    int from = date_node(view, date), to = date_node(view, date + 1);
    double hedged = market_at(view->rule, date)->hedged, weight = hedged / sqrt(to - from);
    const double *direction = view->rule->directions;
    for (int n = 0; n < view->rule->counts.shocks; n++, out += 2) {
        mcx_row sum = {0};
        for (int factor = 0; factor < path->model->factors; factor++) {
            mcx_row *shocks = path->shocks + (size_t)factor * (size_t)path->model->steps;
            double share = weight * *direction++;
            for (int step = from; step < to; step++)
                EACH_LANE (i)
                    sum[i] = mul_add(share, shocks[step][i], sum[i]);
        }
        EACH_LANE (i) {
            out[0][i] = sum[i];
            out[1][i] = sum[i] * sum[i] - hedged;
        }
    }
}

/* An insertion sort in every lane. An asset that falls off the end waits in a spare rank. */
static void rank_assets(rule_view *view) {
    int ranks = view->rule->counts.ranks;
    double direction = view->rule->counts.ranking;
    for (int asset = 0; asset < view->path->model->assets; asset++) {
        int rank = asset < ranks ? asset : ranks;
        mcx_row *lower = view->ranked + RANKED_ROWS * rank;
        copy_row(lower[RANKED_PRICE], view->now[asset]);
        copy_row(lower[RANKED_GAIN], view->gains[asset]);
        fill_row(lower[RANKED_CARRY], view->rule->traits[2 * asset]);
        fill_row(lower[RANKED_VOL], view->rule->traits[2 * asset + 1]);
        for (; rank > 0; rank--, lower -= RANKED_ROWS) {
            mcx_row *upper = lower - RANKED_ROWS, lead;
            EACH_LANE (i)
                lead[i] = direction * (lower[RANKED_PRICE][i] - upper[RANKED_PRICE][i]);
            for (int row = 0; row < RANKED_ROWS; row++)
                EACH_LANE (i) {
                    double high = upper[row][i], low = lower[row][i];
                    upper[row][i] = lead[i] > 0 ? low : high;
                    lower[row][i] = lead[i] > 0 ? high : low;
                }
        }
    }
}

static void find_variables(rule_view *view, int date) {
    const rule_counts counts = view->rule->counts;
    int assets = view->path->model->assets, count = counts.ranks ? counts.ranks : assets;
    mcx_row *variables = view->regressors + VARIABLES, *gains = variables + variable_count(view->rule);
    mcx_row *prices = view->now, *price_gains = view->gains;
    mcx_row *others = view->path->state + view->rule->cells[date] + assets;
    size_t stride = MCX_LANES;
    if (counts.ranks) {
        rank_assets(view);
        prices = view->ranked + RANKED_PRICE;
        price_gains = view->ranked + RANKED_GAIN;
        others = view->ranked + RANKED_CARRY;
        stride *= RANKED_ROWS;
    }
    for (int n = 0; n < counts.sums; n++) {
        combine_rows(variables[n], view->rule->sum_weights + n * count, prices[0], stride, count);
        combine_rows(gains[n], view->rule->sum_weights + n * count, price_gains[0], stride, count);
    }
    for (int n = 0; n < counts.others; n++)
        copy_row(variables[counts.sums + n], others[counts.ranks ? n / 2 * RANKED_ROWS + n % 2 : n]);
    double signed_strike = view->rule->contract.sign * view->rule->contract.strike;
    EACH_LANE (i)
        variables[0][i] -= signed_strike;
}

/* With u = a x + b: a line is u within c of 0, a ramp is u within 0 and 1, and a bowl is its integral. */
static void find_feature(rule_feature feature, const double *numbers, mcx_row *regressors, double *out) {
    const double *x = regressors[feature.source], a = numbers[0], b = numbers[1], c = numbers[2];
    if (feature.shape == BOWL) {
        EACH_LANE (i) {
            double u = mul_add(a, x[i], b), ramp = at_most(at_least(u, 0), 1);
            out[i] = ramp * mul_add(ramp, -0.5, u);
        }
    } else if (feature.shape == RECURRENCE) {
        EACH_LANE (i)
            out[i] =
                mul_add(a, x[i], b) * regressors[feature.last][i] - c * regressors[feature.before_last][i];
    } else {
        double low = feature.shape == RAMP ? 0 : -c, high = feature.shape == RAMP ? 1 : c;
        EACH_LANE (i)
            out[i] = at_most(at_least(mul_add(a, x[i], b), low), high);
    }
}

/* Finds the regressors from the quotes. On the last date there are only the variables. */
static void see_date(rule_view *view, int date) {
    const exercise_rule *rule = view->rule;
    mcx_row *regressors = view->regressors;
    if (date == last_date(rule)) {
        memset(view->gains, 0, (size_t)view->path->model->assets * sizeof(mcx_row));
        find_variables(view, date);
        return;
    }
    find_gains(view, date);
    find_variables(view, date);
    fill_row(regressors[ONE], 1);
    const fitted_date *fitted = fitted_at(rule, date);
    if (memcmp(&fitted->european, &market_at(rule, date)->european, sizeof(black_terms)))
        black_values(view, fitted->european, date, view->now[0], regressors[EUROPEAN]);
    else
        copy_row(regressors[EUROPEAN], view->now[view->path->model->assets]);
    mcx_row *shocks = regressors + VARIABLES + variable_count(rule) + rule->counts.sums;
    mcx_row *features = shocks + 2 * rule->counts.shocks;
    find_shocks(view, date, shocks);
    for (int n = 0; n < rule->counts.features; n++)
        find_feature(rule->features[n], (const double *)(fitted + 1) + 3 * n, regressors, features[n]);
}

/* Unless `date` is the last, the paths must already reach the date after it. */
static void move_to(rule_view *view, int date) {
    mcx_row *passed = view->now;
    view->now = view->next;
    view->next = passed;
    if (date < last_date(view->rule))
        find_quotes(view, date + 1, view->next);
    see_date(view, date);
}

/* Neighbouring terms that end in the same regressor are multiplied by it once. */
static void sum_terms(const rule_view *view, int date, int from, int to, double *out) {
    const rule_term *terms = view->rule->terms;
    const double *coefficients = coefficients_at(view->rule, date);
    fill_row(out, 0);
    for (int n = from; n < to;) {
        int shared = terms[n][2];
        mcx_row sum = {0};
        for (; n < to && terms[n][2] == shared; n++) {
            const double *x = view->regressors[terms[n][0]], *y = view->regressors[terms[n][1]];
            double c = coefficients[n];
            EACH_LANE (i)
                sum[i] = mul_add(c * x[i], y[i], sum[i]);
        }
        EACH_LANE (i)
            out[i] = mul_add(sum[i], view->regressors[shared][i], out[i]);
    }
}

/* What the hedge held on the date last seen has gained by the next, in that date's money. */
static void find_hedge(const rule_view *view, int date, double *hedge) {
    sum_terms(view, date, view->rule->counts.value_terms, term_count(view->rule), hedge);
}

/* What exercise seems to gain over waiting; minus infinity where it is known to gain nothing. */
static void find_advantage(const rule_view *view, int date, double *advantage) {
    const double *payment = view->regressors[VARIABLES], *european = view->regressors[EUROPEAN];
    if (!market_at(view->rule, date)->exercisable) {
        fill_row(advantage, -INFINITY);
        return;
    }
    sum_terms(view, date, 0, view->rule->counts.value_terms, advantage);
    EACH_LANE (i)
        advantage[i] = payment[i] > at_least(european[i], 0) ? payment[i] - advantage[i] : -INFINITY;
}

#endif
