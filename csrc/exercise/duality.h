/* How far a rule falls short of the best: the duality gap of Andersen and Broadie (2004). Dates on which
 * exercise is known to be wrong are skipped, after Broadie and Cao (2008). */
#ifndef MCX_DUALITY_H
#define MCX_DUALITY_H

#include "training.h"

/* The gap from all the inner paths, and from each half of them, which shows what their noise adds. */
enum { ALL_INNER, FIRST_HALF, SECOND_HALF, GAPS };

typedef struct {
    const mcx_job *job;
    exercise_rule rule;
    mcx_path outer, inner;
    /* For each date: what exercise pays today, and the rule's estimate of its advantage. */
    mcx_row *payments, *advantages;
    int inner_blocks;
    /* Dates whose advantage seems worse than this many of the fit's residuals are skipped as well. */
    double screen;
} nested_run;

static void draw_outer(nested_run *run, uint64_t key, uint64_t block) {
    const mcx_model *model = run->outer.model;
    path_source source;
    open_source(&source, run->job, key, block, run->outer.scratch[0]);
    begin_block(&source, model);
    for (int n = 0; n < model->width; n++)
        fill_row(run->outer.state[n], model->start[n]);
    extend_paths(&run->outer, &source, 0, model->steps);
    rule_view view = view_from(&run->rule, &run->outer, 0);
    for (int date = 0; date < last_date(&run->rule); date++) {
        double discount = market_at(&run->rule, date)->discount;
        move_to(&view, date);
        find_advantage(&view, date, run->advantages[date]);
        EACH_LANE (i)
            run->payments[date][i] = discount * view.regressors[VARIABLES][i];
    }
}

/* The value of waiting, by inner paths from one outer path's state. Returns the dates that they took. */
static int value_waiting(const nested_run *run, uint64_t key, int lane, int date, double *values) {
    int cell = run->rule.cells[date], work = 0;
    double halves[2] = {0};
    path_source source;
    open_source(&source, run->job, key, (uint64_t)date, run->inner.scratch[0]);
    for (int n = cell; n < cell + run->outer.model->width; n++)
        fill_row(run->inner.state[n], run->outer.state[n][lane]);
    for (int block = 0; block < run->inner_blocks; block++) {
        mcx_row value;
        begin_block(&source, run->inner.model);
        work += follow_rule(&run->rule, &run->inner, &source, date, value);
        for (int i = 0; i < MCX_LANES; i++)
            halves[i % 2] += value[i];
    }
    values[FIRST_HALF] = 2 * halves[0] / (run->inner_blocks * MCX_LANES);
    values[SECOND_HALF] = 2 * halves[1] / (run->inner_blocks * MCX_LANES);
    values[ALL_INNER] = 0.5 * (values[FIRST_HALF] + values[SECOND_HALF]);
    return work;
}

/* The most that exercise on any date beats the rule's value by, after crediting what it would have gained by
 * waiting wherever the rule exercised before. */
static double path_gaps(const nested_run *run, uint64_t key, int lane, double *gaps) {
    double credit[GAPS] = {0}, waiting[GAPS], work = 0;
    memset(gaps, 0, sizeof credit);
    for (int date = 1; date < last_date(&run->rule); date++) {
        double advantage = run->advantages[date][lane], discount = market_at(&run->rule, date)->discount;
        double band = discount * run->screen * fitted_at(&run->rule, date)->residual;
        if (advantage == -INFINITY || discount * advantage < -band)
            continue;
        if (credit[ALL_INNER] < -band)
            break;
        work += value_waiting(run, key, lane, date, waiting);
        for (int n = 0; n < GAPS; n++) {
            double gain = run->payments[date][lane] - waiting[n];
            gaps[n] = at_least(credit[n] + (advantage > 0 ? 0 : gain), gaps[n]);
            credit[n] -= advantage > 0 ? gain : 0;
        }
    }
    for (int n = 0; n < GAPS; n++)
        gaps[n] = at_least(credit[n], gaps[n]);
    return work;
}

/* For each of `count` outer paths, writes its gaps and then its work. */
static void duality_gaps(const mcx_job *job, uint64_t key, uint64_t first, size_t count, int inner_blocks,
                         double screen, double *memory, double *out) {
    double *blocks = memory + rule_scratch_rows(job) * MCX_LANES;
    size_t stored = stored_rows(job) * MCX_LANES;
    nested_run run = {.job = job,
                      .rule = first_rule(job->legs->payoffs, &job->legs->model),
                      .outer = stored_path(job, blocks, memory),
                      .inner = stored_path(job, blocks + stored, memory),
                      .payments = (mcx_row *)(blocks + 2 * stored),
                      .inner_blocks = inner_blocks,
                      .screen = screen};
    run.advantages = run.payments + *run.rule.dates;
    for (uint64_t path = first; path < first + count; path++, out += GAPS + 1) {
        if (path == first || path % MCX_LANES == 0)
            draw_outer(&run, child_key(key, 0), path / MCX_LANES);
        out[GAPS] = path_gaps(&run, child_key(key, path + 1), (int)(path % MCX_LANES), out);
    }
}

#endif
