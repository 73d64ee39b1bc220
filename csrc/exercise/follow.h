/* The payoff of following a fitted rule, less the gains of its hedge up to the exercise. */
#ifndef MCX_FOLLOW_H
#define MCX_FOLLOW_H

#include "drawing.h"
#include "regressors.h"

/* The value of waiting on date `first` and following the rule from there. Given a source, it draws the paths
 * only as far as some of them go. Returns the number of dates that it took. */
static int follow_rule(const exercise_rule *rule, const mcx_path *path, path_source *source, int first,
                       double *value) {
    rule_view view = view_from(rule, path, first);
    const double *payment = view.regressors[VARIABLES];
    mcx_row alive, advantage, hedge;
    int last = last_date(rule), reached = date_node(&view, first);
    fill_row(alive, 1);
    fill_row(value, 0);
    for (int date = first; date < last; date++) {
        double discount = market_at(rule, date)->discount, held = discount * rule->contract.hedge_share;
        if (source && reached < date_node(&view, date + 1)) {
            /* Normals come in pairs. */
            int ahead = date_node(&view, date + 1);
            ahead += (ahead - reached) % 2 && ahead < path->model->steps;
            extend_paths(path, source, reached, ahead);
            reached = ahead;
        }
        move_to(&view, date);
        if (date > first) {
            find_advantage(&view, date, advantage);
            EACH_LANE (i) {
                value[i] += advantage[i] > 0 ? alive[i] * discount * payment[i] : 0;
                alive[i] = advantage[i] > 0 ? 0 : alive[i];
            }
            if (row_sum(alive) == 0)
                return date - first + 1;
        }
        if (held != 0) {
            find_hedge(&view, date, hedge);
            EACH_LANE (i)
                value[i] -= alive[i] * held * hedge[i];
        }
    }
    move_to(&view, last);
    double discount = market_at(rule, last)->discount;
    EACH_LANE (i)
        value[i] += alive[i] * discount * at_least(payment[i], 0);
    return last - first + 1;
}

/* A weighted sum of rules on the same paths, which is how a price is extrapolated to denser dates. */
static void exercise_payoff(const mcx_payoff *payoff, const mcx_path *path, double *value) {
    exercise_rule rule = first_rule(payoff, path->model);
    fill_row(value, rule.contract.constant);
    for (int n = 0; n < rule.counts.rules; n++) {
        mcx_row followed;
        if (n)
            next_rule(&rule);
        follow_rule(&rule, path, NULL, 0, followed);
        double weight = rule_weight(&rule);
        EACH_LANE (i)
            value[i] = mul_add(weight, followed[i], value[i]);
    }
}

#endif
