/* What the core offers. kernels.c is compiled once for each instruction set, and each build fills in this
 * table. */
#ifndef MCX_KERNELS_H
#define MCX_KERNELS_H

#include "formula/program.h"
#include "job.h"

enum { MCX_EXP, MCX_QUICK_EXP, MCX_LOG, MCX_SIN, MCX_COS, MCX_NORMAL_CDF, MCX_NORMAL_QUANTILE };
enum { MCX_BOX_MULLER, MCX_INVERSE, MCX_EXCEL12 };
enum { MCX_PSEUDO, MCX_SOBOL, MCX_HALTON };
enum { MCX_SOBOL_DIMENSIONS = 256, MCX_HALTON_DIMENSIONS = 32 };

typedef struct {
    /* Fills the constant tables. Call it once, before anything else. */
    void (*prepare)(void);
    void (*apply)(int function, const double *x, double *y, size_t count);
    /* Each writes the first `rows` rows of one block of a stream. */
    void (*fill_words)(uint64_t key, uint64_t block, int rows, uint64_t *words);
    void (*fill_uniforms)(uint64_t key, uint64_t block, int points, int rows, double *uniforms);
    void (*fill_normals)(uint64_t key, uint64_t block, int method, int rows, double *normals);

    /* The kind that goes by this name, or -1. */
    int (*find_model)(const char *name);
    int (*find_payoff)(const char *name);
    /* How many rows of `memory` the two calls below need. */
    size_t (*workspace_rows)(const mcx_job *job);
    /* The moments of `count` samples of one replicate, from the start of a block. An antithetic pair is one.
     */
    void (*accumulate)(const mcx_job *job, uint64_t key, uint64_t replicate, uint64_t first_block,
                       uint64_t count, double *memory, double *moments);
    void (*trace_block)(const mcx_job *job, uint64_t key, uint64_t replicate, uint64_t block, bool mirrored,
                        double *memory, const mcx_trace *trace);
    void (*merge_moments)(const mcx_job *job, double *moments, double *other);
    void (*run_formula)(const mcx_formula *formula, const double *prices, double *scratch, double *result);

    /* Early exercise: see exercise/training.h, least_squares.h and duality.h. */
    void (*draw_stored)(const mcx_job *job, uint64_t key, uint64_t block, double *rows, double *memory);
    void (*survey_stored)(const mcx_job *job, double *rows, double *memory, double *out);
    double (*settle_stored)(const mcx_job *job, const double *table, int date, double *rows, size_t blocks,
                            double *memory, double *carried);
    void (*regress_stored)(const mcx_job *job, const double *table, int date, double *rows, size_t blocks,
                           double *memory, double *carried, size_t size, double *products);
    double (*solve_products)(double *products, int size, int count, double *coefficients);
    void (*duality_gaps)(const mcx_job *job, uint64_t key, uint64_t first, size_t count, int inner_blocks,
                         double screen, double *memory, double *out);
} mcx_kernels;

enum { MCX_BASELINE, MCX_AVX2, MCX_AVX512 };

/* The best instruction set that this processor and operating system can run. */
int mcx_best_simd(void);
const mcx_kernels *mcx_kernels_for(int simd);

#endif
