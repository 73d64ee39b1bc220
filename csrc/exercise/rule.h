/* An exercise rule, as it lies in a payoff's arrays. src/mcx/_products/exercise/payoff.py packs them. */
#ifndef MCX_RULE_H
#define MCX_RULE_H

#include "../payoffs/path.h"

/* The integers: these counts, the features, the terms, then each rule's number of dates. */
typedef struct {
    /* 1 or -1 to rank the assets from the highest or the lowest, and how many ranks to keep; or both 0. */
    int32_t ranking, ranks;
    /* The variables: weighted sums of prices, then the model's other state or the leading assets' traits. */
    int32_t sums, others;
    int32_t shocks, features, value_terms, hedge_terms, rules;
} rule_counts;

enum { LINE, RAMP, BOWL, RECURRENCE };

/* A function of the regressor `source`. A recurrence also reads the two polynomials before it. */
typedef struct {
    int32_t shape, source, last, before_last;
} rule_feature;

/* The product of three regressors. */
typedef int32_t rule_term[3];

/* The terms: this, the weights of each sum, each shock's direction among the factors, the assets' two traits,
 * then for each rule its weight and dates. */
typedef struct {
    double constant, sign, strike, hedge_share;
} rule_contract;

/* Black's formula, `scale` times. A scale of 0 turns it off. */
typedef struct {
    double scale, growth, log_ratio, deviation;
} black_terms;

/* What the market says of a date. The next price's mean is growth S + drift; both follow, for each asset. */
typedef struct {
    double discount, exercisable, hedged;
    black_terms european;
} market_date;

/* The table: for each date, this, three numbers for each feature, and a coefficient for each term.
 * It keeps the European of the market that it was fitted in, so that a bump changes no decision. */
typedef struct {
    black_terms european;
    double residual;
} fitted_date;

typedef struct {
    rule_counts counts;
    rule_contract contract;
    const rule_feature *features;
    const rule_term *terms;
    const double *sum_weights, *directions, *traits, *market, *table;
    const int32_t *dates, *cells;
    size_t market_stride, table_stride;
} exercise_rule;

MCX_INLINE int term_count(const exercise_rule *rule) {
    return rule->counts.value_terms + rule->counts.hedge_terms;
}

MCX_INLINE int variable_count(const exercise_rule *rule) {
    return rule->counts.sums + rule->counts.others;
}

static exercise_rule first_rule(const mcx_payoff *payoff, const mcx_model *model) {
    exercise_rule rule = {.counts = *(const rule_counts *)payoff->integers,
                          .contract = *(const rule_contract *)payoff->terms,
                          .table = payoff->table,
                          .cells = payoff->cells};
    int ranks = rule.counts.ranks;
    rule.features = (const rule_feature *)((const rule_counts *)payoff->integers + 1);
    rule.terms = (const rule_term *)(rule.features + rule.counts.features);
    rule.dates = (const int32_t *)(rule.terms + term_count(&rule));
    rule.sum_weights = (const double *)((const rule_contract *)payoff->terms + 1);
    rule.directions = rule.sum_weights + rule.counts.sums * (ranks ? ranks : model->assets);
    rule.traits = rule.directions + rule.counts.shocks * model->factors;
    rule.market = rule.traits + 2 * model->assets + 1;
    rule.market_stride = sizeof(market_date) / sizeof(double) + 2 * (size_t)model->assets;
    rule.table_stride =
        sizeof(fitted_date) / sizeof(double) + (size_t)(3 * rule.counts.features + term_count(&rule));
    return rule;
}

static void next_rule(exercise_rule *rule) {
    size_t dates = (size_t)*rule->dates++;
    rule->cells += dates;
    rule->market += dates * rule->market_stride + 1;
    rule->table += dates * rule->table_stride;
}

MCX_INLINE double rule_weight(const exercise_rule *rule) {
    return rule->market[-1];
}

MCX_INLINE int last_date(const exercise_rule *rule) {
    return *rule->dates - 1;
}

MCX_INLINE const market_date *market_at(const exercise_rule *rule, int date) {
    return (const market_date *)(rule->market + (size_t)date * rule->market_stride);
}

MCX_INLINE const fitted_date *fitted_at(const exercise_rule *rule, int date) {
    return (const fitted_date *)(rule->table + (size_t)date * rule->table_stride);
}

MCX_INLINE const double *coefficients_at(const exercise_rule *rule, int date) {
    return (const double *)(fitted_at(rule, date) + 1) + 3 * rule->counts.features;
}

#endif
