/* The normal coordinates of a block, most important first, and the changes of measure on the leading ones. */
#ifndef MCX_COORDINATES_H
#define MCX_COORDINATES_H

#include "../job.h"
#include "../random/fill.h"

enum { QUARTER = MCX_LANES / 4 };

/* Which quarter of the lanes stands guard. It is random so that a part of a block is unbiased too. */
MCX_INLINE int guard_quarter(const mcx_sampler *sampler, uint64_t key, uint64_t block) {
    return (int)(child_key(key ^ MCX_GOLDEN, sampler->quasi ? 0 : block) & 3);
}

/* Points are balanced only in unbroken runs, so the guard's lanes and the others each follow a sequence. */
static void guarded_uniforms(const mcx_sampler *sampler, uint64_t key, int n, uint64_t block,
                             double *uniforms) {
    int guard = guard_quarter(sampler, key, block);
    uint64_t next = 3 * block;
    mcx_row source;
    quasi_uniforms(sampler->points, mix_bits(key), n, block / 4, source);
    memcpy(uniforms + guard * QUARTER, source + block % 4 * QUARTER, sizeof source / 4);
    for (int quarter = 0; quarter < 4; quarter++) {
        if (quarter == guard)
            continue;
        if (next == 3 * block || next % 4 == 0)
            quasi_uniforms(sampler->points, key, n, next / 4, source);
        memcpy(uniforms + quarter * QUARTER, source + next++ % 4 * QUARTER, sizeof source / 4);
    }
}

/* Moves each point to where the first lies in its cell. The cells and that place are independent, so each
 * point is still uniform; and a function that dies away at both ends is integrated as by the trapezoid rule.
 */
static void space_evenly(double *uniforms) {
    double place = uniforms[0] * MCX_LANES - (double)(int32_t)(uniforms[0] * MCX_LANES);
    EACH_LANE (i)
        uniforms[i] = ((double)(int32_t)(uniforms[i] * MCX_LANES) + place) * (1.0 / MCX_LANES);
}

static void draw_coordinates(const mcx_sampler *sampler, uint64_t key, uint64_t block, mcx_row *shocks) {
    mcx_row uniforms;
    for (int n = 0; n < sampler->quasi; n++) {
        if (sampler->guard)
            guarded_uniforms(sampler, key, n, block, uniforms);
        else
            quasi_uniforms(sampler->points, key, n, block, uniforms);
        if (sampler->lattice)
            space_evenly(uniforms);
        normal_quantiles(uniforms, shocks[sampler->order[n]]);
    }
    if (sampler->quasi == sampler->coordinates)
        return;
    _Alignas(64) mcx_generator generator;
    seed_generator(&generator, key, block);
    next_normals(&generator, sampler->normal, shocks, sampler->order + sampler->quasi,
                 sampler->coordinates - sampler->quasi);
}

static void quantiles_inside(double *p, double *z) {
    EACH_LANE (i)
        p[i] = at_most(at_least(p[i], 1e-300), 1 - 0x1p-53);
    normal_quantiles(p, z);
}

/* Neighbouring lanes share a stratum, so that their difference measures the variance within it. */
static void stratify(int64_t strata, uint64_t block, double *z) {
    mcx_row p;
    int64_t stratum = (int64_t)((block * (MCX_LANES / 2)) % (uint64_t)strata);
    for (int i = 0; i < MCX_LANES; i += 2) {
        p[i] = p[i + 1] = (double)stratum;
        stratum = stratum + 1 < strata ? stratum + 1 : 0;
    }
    EACH_LANE (i)
        p[i] = (p[i] + normal_cdf(z[i])) / (double)strata;
    quantiles_inside(p, z);
}

static void truncate_coordinate(const mcx_sampler *sampler, double *z) {
    mcx_row p;
    EACH_LANE (i)
        p[i] = mul_add(normal_cdf(z[i]), sampler->truncation_width, sampler->truncation_start);
    quantiles_inside(p, z);
    EACH_LANE (i)
        z[i] *= sampler->truncation_sign;
}

/* The jitter differs from replicate to replicate. It moves a payoff's jump about among the points, which
 * would otherwise fall on the same side of it in nearly every replicate, and show no error. */
MCX_INLINE double shift_of(const mcx_sampler *sampler, uint64_t key, int n) {
    return sampler->shift[n] +
           (n ? 0 : sampler->jitter * (2 * word_to_uniform(mix_bits(key + MCX_GOLDEN)) - 1));
}

static void shift_coordinates(const mcx_sampler *sampler, uint64_t key, mcx_row *shocks, double *weights) {
    mcx_row exponent = {0};
    double stretch = 1;
    for (int n = 0; n < sampler->shifted; n++) {
        double *z = shocks[sampler->order[n]], shift = shift_of(sampler, key, n),
               widening = sampler->widening[n];
        stretch *= widening;
        EACH_LANE (i) {
            double moved = mul_add(z[i], widening, shift);
            exponent[i] += 0.5 * (z[i] - moved) * (z[i] + moved);
            z[i] = moved;
        }
    }
    EACH_LANE (i)
        weights[i] *= stretch * mcx_exp(exponent[i]);
}

/* As above for three quarters of the lanes. The other quarter is drawn wide about 0, where it finds any
 * second region that pays, and every lane is weighed against the mixture of the two laws (Hesterberg, 1995).
 */
static void shift_with_guard(const mcx_sampler *sampler, uint64_t key, uint64_t block, mcx_row *shocks,
                             double *weights) {
    int quarter = guard_quarter(sampler, key, block);
    mcx_row shifted = {0}, wide = {0}, guards = {0};
    for (int i = 0; i < QUARTER; i++)
        guards[quarter * QUARTER + i] = 1;
    double shifted_share = 0.75, wide_share = 0.25;
    for (int n = 0; n < sampler->shifted; n++) {
        double *z = shocks[sampler->order[n]], shift = shift_of(sampler, key, n);
        double widening = sampler->widening[n], guard = sampler->guard[n];
        shifted_share /= widening;
        wide_share /= guard;
        EACH_LANE (i) {
            z[i] = guards[i] != 0 ? z[i] * guard : mul_add(z[i], widening, shift);
            double a = (z[i] - shift) * (1 / widening), b = z[i] * (1 / guard);
            shifted[i] += 0.5 * (z[i] - a) * (z[i] + a);
            wide[i] += 0.5 * (z[i] - b) * (z[i] + b);
        }
    }
    EACH_LANE (i)
        weights[i] /= shifted_share * mcx_exp(shifted[i]) + wide_share * mcx_exp(wide[i]);
}

MCX_INLINE bool is_weighted(const mcx_sampler *sampler) {
    return sampler->shifted || sampler->truncation_width < 1;
}

static void negate_rows(mcx_row *rows, size_t count) {
    for (size_t n = 0; n < count; n++)
        EACH_LANE (i)
            rows[n][i] = -rows[n][i];
}

/* Leaves each coordinate in the row that the bridge expects it in, and the likelihood ratios in `weights`. */
static void sample_coordinates(const mcx_sampler *sampler, uint64_t key, uint64_t block, bool mirrored,
                               mcx_row *shocks, double *weights) {
    double *first = shocks[sampler->order[0]];
    draw_coordinates(sampler, key, block, shocks);
    if (sampler->strata)
        stratify(sampler->strata, block, first);
    if (mirrored)
        negate_rows(shocks, (size_t)sampler->coordinates);
    fill_row(weights, sampler->truncation_width);
    if (sampler->truncation_width < 1)
        truncate_coordinate(sampler, first);
    if (sampler->guard)
        shift_with_guard(sampler, key, block, shocks, weights);
    else if (sampler->shifted)
        shift_coordinates(sampler, key, shocks, weights);
}

#endif
