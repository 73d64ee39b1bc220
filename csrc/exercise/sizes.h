/* The memory that training and the dual bound need, in rows. */
#ifndef MCX_SIZES_H
#define MCX_SIZES_H

#include "../job.h"

/* Products are summed over this many blocks at a time. */
enum { MCX_BATCH = 4 };

/* A stored block holds the state at every node, then each factor's shocks. */
MCX_INLINE size_t stored_rows(const mcx_job *job) {
    const mcx_model *model = &job->legs->model;
    return ((size_t)model->steps + 1) * (size_t)model->width + (size_t)model->factors * (size_t)model->steps;
}

MCX_INLINE size_t carried_rows(const mcx_job *job) {
    return 1 + 2 * ((size_t)job->legs->model.assets + 1);
}

MCX_INLINE int jump_coordinates(const mcx_jumps *jumps) {
    return 2 + (jumps->bounds ? 2 * (jumps->fewest + jumps->threshold_count) : 0);
}

/* The payoff's, the model's, and any jumps by node with their coordinates. */
MCX_INLINE size_t rule_scratch_rows(const mcx_job *job) {
    const mcx_model *model = &job->legs->model;
    int jumps = model->jumps.thresholds ? model->steps + 1 + jump_coordinates(&model->jumps) : 0;
    return (size_t)job->legs->payoffs->scratch_rows + (size_t)model->scratch_rows + (size_t)jumps;
}

/* The scratch rows, an outer and an inner block, and two rows for each date. */
MCX_INLINE size_t duality_rows(const mcx_job *job) {
    return rule_scratch_rows(job) + 2 * stored_rows(job) + 2 * (size_t)job->legs->payoffs->cell_count;
}

#endif
