/* Made by csrc/tools/make_polynomials.py. Do not edit. */
#ifndef MCX_POLYNOMIALS_H
#define MCX_POLYNOMIALS_H

#include "../compiler.h"

/* (exp(x) - 1 - x) / x^2, on [-0.3466, 0.3466], within 1e-16. */
MCX_INLINE double exp_rest_polynomial(double x) {
    double p1_0 = mul_add(0x1.5555555555556p-3, x, 0x1.0000000000001p-1);
    double p1_1 = mul_add(0x1.11111111109b4p-7, x, 0x1.5555555553d64p-5);
    double p1_2 = mul_add(0x1.a01a01a7c3d59p-13, x, 0x1.6c16c1788b646p-10);
    double p1_3 = mul_add(0x1.71de0daf7a6ccp-19, x, 0x1.a019b90eefe8ep-16);
    double p1_4 = mul_add(0x1.af38a71a18cb9p-26, x, 0x1.2891834686c7ep-22);
    double x2 = x * x;
    double p2_0 = mul_add(p1_1, x2, p1_0);
    double p2_1 = mul_add(p1_3, x2, p1_2);
    double x4 = x2 * x2;
    double p4_0 = mul_add(p2_1, x4, p2_0);
    double x8 = x4 * x4;
    double p8_0 = mul_add(p1_4, x8, p4_0);
    return p8_0;
}

/* (2 atanh(s) - 2 s) / s^3 at x = s^2, on [0, 0.02944], within 3e-16. */
MCX_INLINE double log_rest_polynomial(double x) {
    double p1_0 = mul_add(0x1.99999999952d8p-2, x, 0x1.5555555555558p-1);
    double p1_1 = mul_add(0x1.c71c62e40b94ep-3, x, 0x1.2492492df26cep-2);
    double p1_2 = mul_add(0x1.39fe52a20dc69p-3, x, 0x1.7462b5152e8a6p-3);
    double x2 = x * x;
    double p2_0 = mul_add(p1_1, x2, p1_0);
    double p2_1 = mul_add(0x1.2b58f4c8d5f63p-3, x2, p1_2);
    double x4 = x2 * x2;
    double p4_0 = mul_add(p2_1, x4, p2_0);
    return p4_0;
}

/* exp(x), on [-0.3466, 0.3466], within 2e-16. */
MCX_INLINE double exp_polynomial(double x) {
    double p = 0x1.28a2c810d05b6p-22;
    p = mul_add(p, x, 0x1.72fafb4456b0ap-19);
    p = mul_add(p, x, 0x1.a019a6635643cp-16);
    p = mul_add(p, x, 0x1.a01978bc0a86ap-13);
    p = mul_add(p, x, 0x1.6c16c17f45e48p-10);
    p = mul_add(p, x, 0x1.1111112dd9db2p-7);
    p = mul_add(p, x, 0x1.55555555520a7p-5);
    p = mul_add(p, x, 0x1.555555554b73ep-3);
    p = mul_add(p, x, 0x1.0000000000005p-1);
    p = mul_add(p, x, 0x1.000000000001ep+0);
    p = mul_add(p, x, 0x1.0000000000000p+0);
    return p;
}

/* exp(x), on [-0.125, 0.125], within 8e-17. */
MCX_INLINE double growth_polynomial(double x) {
    double p = 0x1.a0439fb7b525cp-16;
    p = mul_add(p, x, 0x1.a04e07b6aee0ep-13);
    p = mul_add(p, x, 0x1.6c16bf78a680bp-10);
    p = mul_add(p, x, 0x1.11110ea0bd49dp-7);
    p = mul_add(p, x, 0x1.5555555566acep-5);
    p = mul_add(p, x, 0x1.5555555580b0dp-3);
    p = mul_add(p, x, 0x1.ffffffffffff6p-2);
    p = mul_add(p, x, 0x1.fffffffffffccp-1);
    p = mul_add(p, x, 0x1.0000000000000p+0);
    return p;
}

/* -4 atanh(s) / s at x = s^2, on [0, 0.02944], within 5e-18. */
MCX_INLINE double radius_polynomial(double x) {
    double p = -0x1.2f4e4dc7a9421p-2;
    p = mul_add(p, x, -0x1.3999ac8a6b8b7p-2);
    p = mul_add(p, x, -0x1.74669a0339484p-2);
    p = mul_add(p, x, -0x1.c71c4ffd004e7p-2);
    p = mul_add(p, x, -0x1.2492494517eedp-1);
    p = mul_add(p, x, -0x1.999999997ae62p-1);
    p = mul_add(p, x, -0x1.55555555555aep+0);
    p = mul_add(p, x, -0x1.0000000000000p+2);
    return p;
}

/* sin(pi r) / r at x = r^2, on [0, 0.25], within 4e-16. */
MCX_INLINE double sin_ratio_polynomial(double x) {
    double p = -0x1.62903d02bb153p-16;
    p = mul_add(p, x, 0x1.e89f6fe44fe7bp-12);
    p = mul_add(p, x, -0x1.e30631bdf732dp-8);
    p = mul_add(p, x, 0x1.5078327046959p-4);
    p = mul_add(p, x, -0x1.32d2cce1ea145p-1);
    p = mul_add(p, x, 0x1.466bc677522bdp+1);
    p = mul_add(p, x, -0x1.4abbce625bd83p+2);
    p = mul_add(p, x, 0x1.921fb54442d17p+1);
    return p;
}

/* cos(pi r) at x = r^2, on [0, 0.25], within 4e-18. */
MCX_INLINE double cos_polynomial(double x) {
    double p = 0x1.1678f9078a9b3p-18;
    p = mul_add(p, x, -0x1.b6957b54dd389p-14);
    p = mul_add(p, x, 0x1.f9d254582ac30p-10);
    p = mul_add(p, x, -0x1.a6d1efc8c38bep-6);
    p = mul_add(p, x, 0x1.e1f506813a321p-3);
    p = mul_add(p, x, -0x1.55d3c7e3bfbf5p+0);
    p = mul_add(p, x, 0x1.03c1f081b5992p+2);
    p = mul_add(p, x, -0x1.3bd3cc9be45dbp+2);
    p = mul_add(p, x, 0x1.0000000000000p+0);
    return p;
}

/* Phi(-z) exp(z^2 / 2) / t at t = 5 / (5 + z) = x + 1/2, on [-0.39, 0.5], within 4e-17. */
MCX_INLINE double mills_polynomial(double x) {
    double p1_0 = mul_add(0x1.108a698eca191p-2, x, 0x1.3b0fbcb4c77bep-3);
    double p1_1 = mul_add(0x1.00d8ab2d2c1e0p-1, x, 0x1.95c11dc6c5abcp-2);
    double p1_2 = mul_add(0x1.c4f9d5465b9a1p-2, x, 0x1.0e5e8ee591e2ap-1);
    double p1_3 = mul_add(0x1.39e0d94beb4bep-4, x, 0x1.1090aa62c8dbap-2);
    double p1_4 = mul_add(-0x1.c918565d75338p-5, x, -0x1.4ea699e7aea5dp-5);
    double p1_5 = mul_add(0x1.4df871ef601c5p-6, x, -0x1.8e7426cb8ab72p-7);
    double p1_6 = mul_add(-0x1.ac0eda0663087p-8, x, 0x1.bfa241e71e446p-7);
    double p1_7 = mul_add(0x1.269e15f15aadcp-9, x, -0x1.27f5d44a57203p-7);
    double p1_8 = mul_add(-0x1.309a527de93c0p-10, x, 0x1.644a5bae2c050p-8);
    double p1_9 = mul_add(0x1.7f554846e67c2p-11, x, -0x1.608688da5e4d8p-9);
    double x2 = x * x;
    double p2_0 = mul_add(p1_1, x2, p1_0);
    double p2_1 = mul_add(p1_3, x2, p1_2);
    double p2_2 = mul_add(p1_5, x2, p1_4);
    double p2_3 = mul_add(p1_7, x2, p1_6);
    double p2_4 = mul_add(p1_9, x2, p1_8);
    double x4 = x2 * x2;
    double p4_0 = mul_add(p2_1, x4, p2_0);
    double p4_1 = mul_add(p2_3, x4, p2_2);
    double p4_2 = mul_add(0x1.13e7f2f16b4bfp-11, x4, p2_4);
    double x8 = x4 * x4;
    double p8_0 = mul_add(p4_1, x8, p4_0);
    double x16 = x8 * x8;
    double p16_0 = mul_add(p4_2, x16, p8_0);
    return p16_0;
}

/* Phi^-1(p) / (2 p - 1) at -log(4 p (1 - p)) = x + 3.125, on [-3.125, 3.125], within 5e-17. */
MCX_INLINE double quantile_centre_polynomial(double x) {
    double p1_0 = mul_add(0x1.5bc94440cc7ecp-2, x, 0x1.2b57ec65a8009p+1);
    double p1_1 = mul_add(-0x1.12994fbb84299p-10, x, -0x1.179b2574060cbp-7);
    double p1_2 = mul_add(-0x1.49627602c03eep-16, x, 0x1.14e8fc42a1299p-12);
    double p1_3 = mul_add(0x1.4186be8c34437p-21, x, -0x1.032ee3ba720ebp-19);
    double p1_4 = mul_add(-0x1.8faf5546388a4p-28, x, -0x1.6125a5d8b9a27p-25);
    double p1_5 = mul_add(-0x1.50c1aff54493dp-34, x, 0x1.98a57af79a002p-30);
    double p1_6 = mul_add(0x1.05c6bd9d338b9p-38, x, -0x1.42da7457f1ed4p-36);
    double p1_7 = mul_add(-0x1.fdae8a4c93954p-45, x, -0x1.028853bd2f0d2p-43);
    double p1_8 = mul_add(-0x1.06b76f40aecacp-54, x, 0x1.501a572b2af16p-47);
    double p1_9 = mul_add(0x1.964c14c7e5669p-56, x, -0x1.a879e14feca93p-53);
    double p1_10 = mul_add(-0x1.242603ecc64dfp-61, x, 0x1.e00593a36d4b8p-60);
    double p1_11 = mul_add(0x1.5a490b7731a15p-68, x, -0x1.dbeccf1c596c1p-70);
    double x2 = x * x;
    double p2_0 = mul_add(p1_1, x2, p1_0);
    double p2_1 = mul_add(p1_3, x2, p1_2);
    double p2_2 = mul_add(p1_5, x2, p1_4);
    double p2_3 = mul_add(p1_7, x2, p1_6);
    double p2_4 = mul_add(p1_9, x2, p1_8);
    double p2_5 = mul_add(p1_11, x2, p1_10);
    double x4 = x2 * x2;
    double p4_0 = mul_add(p2_1, x4, p2_0);
    double p4_1 = mul_add(p2_3, x4, p2_2);
    double p4_2 = mul_add(p2_5, x4, p2_4);
    double x8 = x4 * x4;
    double p8_0 = mul_add(p4_1, x8, p4_0);
    double x16 = x8 * x8;
    double p16_0 = mul_add(p4_2, x16, p8_0);
    return p16_0;
}

/* |Phi^-1(p)| / sqrt(w) at log(w) = x + 4.25, w = -log(4 p (1 - p)), on [-2.42, 2.37], within 4e-17. */
MCX_INLINE double quantile_tail_polynomial(double x) {
    double p1_0 = mul_add(0x1.f4b7e79846789p-7, x, 0x1.64d852d79531ep+0);
    double p1_1 = mul_add(0x1.d2170bbac7090p-11, x, -0x1.5137396b3c3ebp-8);
    double p1_2 = mul_add(-0x1.27156d3cd86d1p-15, x, -0x1.3d4ff4efa633dp-16);
    double p1_3 = mul_add(-0x1.24eea8dd22c31p-19, x, 0x1.84ab4d5e8be60p-17);
    double p1_4 = mul_add(-0x1.67ff98875592ap-29, x, 0x1.0bf14ded4f4e7p-22);
    double p1_5 = mul_add(0x1.0946e48a39d7bp-29, x, -0x1.d3d9a3ee1ae90p-28);
    double p1_6 = mul_add(0x1.2622105f332dep-38, x, -0x1.07e2d576d6b51p-32);
    double p1_7 = mul_add(0x1.2fe75e3c97dc9p-35, x, -0x1.3b08aa0ae355bp-33);
    double p1_8 = mul_add(-0x1.e2315bc07c9b2p-35, x, 0x1.e9078579831a0p-33);
    double p1_9 = mul_add(0x1.22ef7495652a8p-34, x, -0x1.162fc8df572c2p-32);
    double p1_10 = mul_add(-0x1.17525eb5f6c0bp-34, x, 0x1.e67dd51cd9dc9p-33);
    double p1_11 = mul_add(0x1.a6bea6253b8bcp-35, x, -0x1.494a4eab29a7dp-33);
    double p1_12 = mul_add(-0x1.f3e2eca7b5921p-36, x, 0x1.59ad9993d81abp-34);
    double p1_13 = mul_add(0x1.c90bc9ed02e0fp-37, x, -0x1.17f44b5c76756p-35);
    double p1_14 = mul_add(-0x1.3c710d39638bdp-38, x, 0x1.592bdde8a1867p-37);
    double p1_15 = mul_add(0x1.49570384fb43ep-40, x, -0x1.4230f7ebd81d9p-39);
    double p1_16 = mul_add(-0x1.01a987c68195cp-42, x, 0x1.c6d3d0152629ep-42);
    double p1_17 = mul_add(0x1.2e5a22e3ec922p-45, x, -0x1.e358a639a1cd3p-45);
    double p1_18 = mul_add(-0x1.06ff66154868dp-48, x, 0x1.7d7630b098269p-48);
    double p1_19 = mul_add(0x1.4a1c84b86eebdp-52, x, -0x1.b28184d2b60e8p-52);
    double p1_20 = mul_add(-0x1.1b6bf599c7542p-56, x, 0x1.521c1969b5b1fp-56);
    double p1_21 = mul_add(0x1.2a939242d9f9ep-61, x, -0x1.41fc17ca55b88p-61);
    double p1_22 = mul_add(-0x1.2393e771be9f6p-67, x, 0x1.1b1d0ac0e56a4p-67);
    double x2 = x * x;
    double p2_0 = mul_add(p1_1, x2, p1_0);
    double p2_1 = mul_add(p1_3, x2, p1_2);
    double p2_2 = mul_add(p1_5, x2, p1_4);
    double p2_3 = mul_add(p1_7, x2, p1_6);
    double p2_4 = mul_add(p1_9, x2, p1_8);
    double p2_5 = mul_add(p1_11, x2, p1_10);
    double p2_6 = mul_add(p1_13, x2, p1_12);
    double p2_7 = mul_add(p1_15, x2, p1_14);
    double p2_8 = mul_add(p1_17, x2, p1_16);
    double p2_9 = mul_add(p1_19, x2, p1_18);
    double p2_10 = mul_add(p1_21, x2, p1_20);
    double x4 = x2 * x2;
    double p4_0 = mul_add(p2_1, x4, p2_0);
    double p4_1 = mul_add(p2_3, x4, p2_2);
    double p4_2 = mul_add(p2_5, x4, p2_4);
    double p4_3 = mul_add(p2_7, x4, p2_6);
    double p4_4 = mul_add(p2_9, x4, p2_8);
    double p4_5 = mul_add(p1_22, x4, p2_10);
    double x8 = x4 * x4;
    double p8_0 = mul_add(p4_1, x8, p4_0);
    double p8_1 = mul_add(p4_3, x8, p4_2);
    double p8_2 = mul_add(p4_5, x8, p4_4);
    double x16 = x8 * x8;
    double p16_0 = mul_add(p8_1, x16, p8_0);
    double x32 = x16 * x16;
    double p32_0 = mul_add(p8_2, x32, p16_0);
    return p32_0;
}

#endif
