"""Write csrc/maths/polynomials.h: Chebyshev fits, unrolled.

Estrin's order keeps chains of dependent operations short. Horner's takes fewer operations, which matters more in a
loop that does little else.

Run `python csrc/tools/make_polynomials.py`, then `make format`.
"""

from pathlib import Path

import mpmath as mp

mp.mp.dps = 90


def exp_rest(r):
    return (mp.expm1(r) - r) / r**2


def log_rest(z):
    s = mp.sqrt(z)
    return (2 * mp.atanh(s) - 2 * s) / s**3


def exp(r):
    return mp.exp(r)


def growth(r):
    return mp.exp(r)


def radius(z):
    return -4 * mp.atanh(mp.sqrt(z)) / mp.sqrt(z)


def sin_ratio(z):
    return mp.sinpi(mp.sqrt(z)) / mp.sqrt(z)


def cos(z):
    return mp.cospi(mp.sqrt(z))


def mills(y):
    t = y + mp.mpf("0.5")
    x = 5 / t - 5
    return mp.ncdf(-x) * mp.exp(x * x / 2) / t


def quantile_size(w):
    """|x| such that w = -log(4 p (1 - p)) for p = Phi(x)."""
    log_p = -w - mp.log(2 * (1 + mp.sqrt(-mp.expm1(-w))))
    return mp.findroot(lambda x: mp.log(mp.ncdf(-x)) - log_p, mp.sqrt(1.7 * w))


def quantile_centre(y):
    w = y + mp.mpf("3.125")
    return quantile_size(w) / mp.sqrt(-mp.expm1(-w))


def quantile_tail(y):
    w = mp.exp(y + mp.mpf("4.25"))
    return quantile_size(w) / mp.sqrt(w)


FITS = [
    (exp_rest, "(exp(x) - 1 - x) / x^2", -0.3466, 0.3466, 10),
    (log_rest, "(2 atanh(s) - 2 s) / s^3 at x = s^2", 0, 0.02944, 7),
    (exp, "exp(x)", -0.3466, 0.3466, 11),
    (growth, "exp(x)", -0.125, 0.125, 9),
    (radius, "-4 atanh(s) / s at x = s^2", 0, 0.02944, 8),
    (sin_ratio, "sin(pi r) / r at x = r^2", 0, 0.25, 8),
    (cos, "cos(pi r) at x = r^2", 0, 0.25, 9),
    (mills, "Phi(-z) exp(z^2 / 2) / t at t = 5 / (5 + z) = x + 1/2", -0.39, 0.5, 21),
    (quantile_centre, "Phi^-1(p) / (2 p - 1) at -log(4 p (1 - p)) = x + 3.125", -3.125, 3.125, 24),
    (quantile_tail, "|Phi^-1(p)| / sqrt(w) at log(w) = x + 4.25, w = -log(4 p (1 - p))", -2.42, 2.37, 46),
]


def horner(coefficients):
    last, *others = (float(c).hex() for c in reversed(coefficients))
    return [f"double p = {last};", *(f"p = mul_add(p, x, {c});" for c in others), "return p;"]


def estrin(coefficients):
    lines, terms, power, level = [], [float(c).hex() for c in coefficients], "x", 1
    while len(terms) > 1:
        joined = []
        for index in range(0, len(terms) - 1, 2):
            name = f"p{level}_{index // 2}"
            lines.append(f"double {name} = mul_add({terms[index + 1]}, {power}, {terms[index]});")
            joined.append(name)
        terms = joined + terms[2 * len(joined) :]
        level *= 2
        if len(terms) > 1:
            lines.append(f"double x{level} = {power} * {power};")
            power = f"x{level}"
    return [*lines, f"return {terms[0]};"]


def main():
    text = ["/* Made by csrc/tools/make_polynomials.py. Do not edit. */"]
    text += ["#ifndef MCX_POLYNOMIALS_H", "#define MCX_POLYNOMIALS_H", "", '#include "../compiler.h"', ""]
    for function, meaning, low, high, terms in FITS:
        # The nudge steps around 0 / 0 at the ends and the middle.
        coefficients, error = mp.chebyfit(lambda x, f=function: f(x + 1e-24), [low, high], terms, error=True)
        text.append(f"/* {meaning}, on [{low}, {high}], within {float(error):.0e}. */")
        text.append(f"MCX_INLINE double {function.__name__}_polynomial(double x) {{")
        order = horner if function in (exp, growth, radius, sin_ratio, cos) else estrin
        text += [f"    {line}" for line in order(coefficients[::-1])] + ["}", ""]
    (Path(__file__).parents[1] / "maths" / "polynomials.h").write_text("\n".join([*text, "#endif", ""]))


if __name__ == "__main__":
    main()
