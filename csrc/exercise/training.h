/* The stages of fitting a rule, date by date from the last. The job's first payoff holds that one rule. */
#ifndef MCX_TRAINING_H
#define MCX_TRAINING_H

#include "follow.h"
#include "least_squares.h"

MCX_INLINE mcx_path stored_path(const mcx_job *job, double *rows, double *memory) {
    const mcx_model *model = &job->legs->model;
    mcx_path path = {.model = model, .state = (mcx_row *)rows, .scratch = (mcx_row *)memory};
    path.shocks = path.state + ((size_t)model->steps + 1) * (size_t)model->width;
    return path;
}

MCX_INLINE exercise_rule rule_in_training(const mcx_job *job, const double *table) {
    exercise_rule rule = first_rule(job->legs->payoffs, &job->legs->model);
    rule.table = table;
    return rule;
}

/* Fills a stored block from the state already at its first node. */
static void draw_stored(const mcx_job *job, uint64_t key, uint64_t block, double *rows, double *memory) {
    mcx_path path = stored_path(job, rows, memory);
    path_source source;
    open_source(&source, job, key, block, memory);
    begin_block(&source, path.model);
    extend_paths(&path, &source, 0, path.model->steps);
}

/* For each date, a row for each variable and one for the advantage of exercise. */
static void survey_stored(const mcx_job *job, double *rows, double *memory, double *out) {
    exercise_rule rule = first_rule(job->legs->payoffs, &job->legs->model);
    mcx_path path = stored_path(job, rows, memory);
    rule_view view = view_from(&rule, &path, 0);
    size_t variables = (size_t)variable_count(&rule);
    for (int date = 0; date <= last_date(&rule); date++, out += (variables + 1) * MCX_LANES) {
        move_to(&view, date);
        memcpy(out, view.regressors[VARIABLES], variables * sizeof(mcx_row));
        if (date < last_date(&rule))
            find_advantage(&view, date, out + variables * MCX_LANES);
        else
            copy_row(out + variables * MCX_LANES, view.regressors[VARIABLES]);
    }
}

/* From date to date a block carries its paths' values, then the quotes of an even date and of an odd one. */
static rule_view carried_view(const exercise_rule *rule, const mcx_path *path, int date, double *carried) {
    rule_view view = open_view(rule, path);
    int quotes = path->model->assets + 1;
    view.now = (mcx_row *)carried + 1 + quotes * (date % 2);
    view.next = (mcx_row *)carried + 1 + quotes * (1 - date % 2);
    return view;
}

/* Turns the value of reaching the next date into that of reaching this one. Counts those that exercise. */
static double settle_date(rule_view *view, int date, double *value) {
    const double *payment = view->regressors[VARIABLES], discount = market_at(view->rule, date)->discount;
    mcx_row advantage, hedge, exercised;
    if (date == last_date(view->rule)) {
        find_quotes(view, date, view->now);
        see_date(view, date);
        EACH_LANE (i)
            value[i] = discount * at_least(payment[i], 0);
        return 0;
    }
    see_date(view, date);
    find_advantage(view, date, advantage);
    find_hedge(view, date, hedge);
    EACH_LANE (i) {
        value[i] = advantage[i] > 0 ? discount * payment[i] : value[i] - discount * hedge[i];
        exercised[i] = advantage[i] > 0 ? 1 : 0;
    }
    return row_sum(exercised);
}

/* Any date but the last must have been regressed. */
static double settle_stored(const mcx_job *job, const double *table, int date, double *rows, size_t blocks,
                            double *memory, double *carried) {
    exercise_rule rule = rule_in_training(job, table);
    double exercised = 0;
    for (size_t block = 0; block < blocks; block++, carried += carried_rows(job) * MCX_LANES) {
        mcx_path path = stored_path(job, rows + block * stored_rows(job) * MCX_LANES, memory);
        rule_view view = carried_view(&rule, &path, date, carried);
        exercised += settle_date(&view, date, carried);
    }
    return exercised;
}

static void write_columns(const rule_view *view, int date, const double *value, double *column) {
    const exercise_rule *rule = view->rule;
    for (int n = 0; n < term_count(rule); n++, column += COLUMN_LENGTH) {
        const double *x = view->regressors[rule->terms[n][0]], *y = view->regressors[rule->terms[n][1]];
        const double *z = view->regressors[rule->terms[n][2]];
        EACH_LANE (i)
            column[i] = x[i] * y[i] * z[i];
    }
    double growth = 1 / market_at(rule, date)->discount;
    EACH_LANE (i)
        column[i] = growth * value[i];
}

/* The sums of products of a date's terms and, after them, the values. The next date must have been settled,
 * and the blocks come in whole batches. */
static void regress_stored(const mcx_job *job, const double *table, int date, double *rows, size_t blocks,
                           double *memory, double *carried, size_t size, double *products) {
    exercise_rule rule = rule_in_training(job, table);
    double *columns = memory + rule_scratch_rows(job) * MCX_LANES;
    size_t used = (size_t)term_count(&rule) + 1;
    memset(columns + used * COLUMN_LENGTH, 0, (size - used) * COLUMN_LENGTH * sizeof(double));
    for (size_t block = 0; block < blocks; block++, carried += carried_rows(job) * MCX_LANES) {
        mcx_path path = stored_path(job, rows + block * stored_rows(job) * MCX_LANES, memory);
        rule_view view = carried_view(&rule, &path, date, carried);
        find_quotes(&view, date, view.now);
        see_date(&view, date);
        write_columns(&view, date, carried, columns + block % MCX_BATCH * MCX_LANES);
        if (block % MCX_BATCH == MCX_BATCH - 1)
            add_products(columns, size, products);
    }
}

#endif
