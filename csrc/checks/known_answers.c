/* Checks the kernels with no Python, so that they can be run on an emulated processor.
 * The pinned numbers are those of x86-64, where the Python tests check them against independent twins. */
#include "../kernels.h"

#include <stdio.h>
#include <stdlib.h>

enum { KEY = 7, BLOCK = 3, POINTS = 2000, STEPS = 16, SAMPLES = 1 << 14 };

static int failures;

static void expect_near(const char *what, double found, double wanted, double tolerance) {
    if (fabs(found - wanted) <= tolerance)
        return;
    printf("%s is %.17g, not %.17g\n", what, found, wanted);
    failures++;
}

static void check_generator(const mcx_kernels *kernels) {
    const uint64_t wanted[3] = {0x1c5e5eda5ec6bb07, 0x85e2762682acc75b, 0xec7e6b8dbc904348};
    uint64_t words[3][MCX_LANES];
    kernels->fill_words(KEY, BLOCK, 3, words[0]);
    for (int row = 0; row < 3; row++)
        expect_near("a word's distance from its own", (double)(words[row][17] ^ wanted[row]), 0, 0);
}

static double library_sine(double x) {
    return sin(3.141592653589793 * x);
}

static double library_cosine(double x) {
    return cos(3.141592653589793 * x);
}

static double library_normal_cdf(double x) {
    return 0.5 * erfc(-x / sqrt(2));
}

static void check_maths(const mcx_kernels *kernels) {
    const struct {
        const char *name;
        int function;
        double (*reference)(double);
        double from, to, relative, absolute;
    } cases[] = {
        {"exp", MCX_EXP, exp, -700, 700, 1e-15, 0},
        {"the quick exp", MCX_QUICK_EXP, exp, -8, 8, 2e-15, 0},
        {"log", MCX_LOG, log, 1e-3, 50, 1e-15, 0},
        {"sin", MCX_SIN, library_sine, -0.5, 0.5, 0, 1e-15},
        {"cos", MCX_COS, library_cosine, -0.5, 0.5, 0, 1e-15},
        {"the normal CDF", MCX_NORMAL_CDF, library_normal_cdf, -8, 8, 1e-13, 0},
    };
    static double x[POINTS], y[POINTS];
    for (size_t n = 0; n < sizeof cases / sizeof *cases; n++) {
        for (int i = 0; i < POINTS; i++)
            x[i] = cases[n].from + (cases[n].to - cases[n].from) * (i + 0.5) / POINTS;
        kernels->apply(cases[n].function, x, y, POINTS);
        for (int i = 0; i < POINTS; i++) {
            double wanted = cases[n].reference(x[i]);
            expect_near(cases[n].name, y[i], wanted, cases[n].relative * fabs(wanted) + cases[n].absolute);
        }
    }
    for (int i = 0; i < POINTS; i++)
        x[i] = 0.5 * pow(0.98, i);
    kernels->apply(MCX_NORMAL_QUANTILE, x, y, POINTS);
    for (int i = 0; i < POINTS; i++)
        expect_near("the CDF of a quantile", library_normal_cdf(y[i]), x[i], 1e-13 * x[i]);
}

static void check_sobol(const mcx_kernels *kernels) {
    static mcx_row points[MCX_SOBOL_DIMENSIONS];
    kernels->fill_uniforms(KEY, BLOCK, MCX_SOBOL, MCX_SOBOL_DIMENSIONS, points[0]);
    expect_near("the first Sobol coordinate", points[0][17], 0x1.c4d957dd60fdfp-1, 0);
    expect_near("the last Sobol coordinate", points[MCX_SOBOL_DIMENSIONS - 1][17], 0x1.a0a628fdc9bf8p-4, 0);
    for (int dimension = 0; dimension < MCX_SOBOL_DIMENSIONS; dimension++) {
        int filled[MCX_LANES] = {0};
        for (int i = 0; i < MCX_LANES; i++)
            filled[(int)(points[dimension][i] * MCX_LANES)]++;
        for (int bin = 0; bin < MCX_LANES; bin++)
            expect_near("the count in a Sobol bin", filled[bin], 1, 0);
    }
}

/* A one-year call at the money, with spot 100, rate 5% and vol 20%, stepped as a logarithm. */
static void price_call(const mcx_kernels *kernels, double *moments) {
    double coefficients[STEPS][3];
    int32_t order[STEPS];
    for (int step = 0; step < STEPS; step++) {
        order[step] = step;
        coefficients[step][0] = 1;
        coefficients[step][1] = (0.05 - 0.5 * 0.2 * 0.2) / STEPS;
        coefficients[step][2] = 0.2 / sqrt(STEPS);
    }
    const double start = log(100), one = 1, zero = 0, terms[] = {0, exp(-0.05), 0, 0, -100, 0};
    const int32_t last = STEPS, none_still = 0;
    mcx_payoff payoff = {.kind = kernels->find_payoff("linear"),
                         .cell_count = 1,
                         .terms = terms,
                         .table = &one,
                         .cells = &last,
                         .integers = &none_still};
    mcx_leg leg = {.payoff_count = 1, .payoffs = &payoff};
    leg.model = (mcx_model){.kind = kernels->find_model("gaussian"),
                            .steps = STEPS,
                            .factors = 1,
                            .assets = 1,
                            .width = 1,
                            .held_row = -1,
                            .coefficients_per_step = 3,
                            .logarithmic = true,
                            .start = &start,
                            .coefficients = coefficients[0]};
    mcx_job job = {.leg_count = 1,
                   .values = 1,
                   .outputs = 1,
                   .legs = &leg,
                   .combination = &one,
                   .centres = &zero,
                   .probe = &one};
    job.sampler = (mcx_sampler){.points = MCX_PSEUDO,
                                .normal = MCX_BOX_MULLER,
                                .steps = STEPS,
                                .factors = 1,
                                .coordinates = STEPS,
                                .order = order,
                                .antithetic = true,
                                .truncation_width = 1,
                                .truncation_sign = 1,
                                .first_kept = 1};
    double *memory = malloc(kernels->workspace_rows(&job) * sizeof(mcx_row));
    if (!memory)
        abort();
    kernels->accumulate(&job, KEY, 0, 0, SAMPLES, memory, moments);
    free(memory);
}

static void check_job(const mcx_kernels *kernels) {
    const double black_scholes = 10.450583572185565;
    double moments[MCX_MEANS + 2];
    price_call(kernels, moments);
    double price = moments[MCX_MEANS], std_error = sqrt(moments[MCX_MEANS + 1]) / SAMPLES;
    expect_near("the call, against Black and Scholes,", price, black_scholes, 4 * std_error);
    expect_near("the call", price, 10.375380509624696, 1e-11);
    expect_near("its standard error", std_error, 0.05670898694443067, 1e-13);
}

int main(void) {
    for (int simd = MCX_BASELINE; simd <= mcx_best_simd(); simd++) {
        const mcx_kernels *kernels = mcx_kernels_for(simd);
        kernels->prepare();
        check_generator(kernels);
        check_maths(kernels);
        check_sobol(kernels);
        check_job(kernels);
    }
    printf("known answers: %d wrong, on %d instruction sets\n", failures, mcx_best_simd() + 1);
    return failures != 0;
}
