/* The step functions, by the names that the Python models ask for. */
#ifndef MCX_MODELS_H
#define MCX_MODELS_H

#include "cev.h"
#include "garch.h"
#include "gaussian.h"
#include "heston.h"
#include "ito.h"
#include "power.h"
#include "sabr.h"

static const struct {
    const char *name;
    void (*step)(const mcx_step *);
} model_steps[] = {
    {"gaussian", gaussian_step},
    {"correlated", correlated_step},
    {"power", power_step},
    {"ito", ito_step},
    {"heston_qe", heston_qe_step},
    {"heston_bessel", heston_bessel_step},
    {"heston_truncated", heston_truncated_step},
    {"cev", cev_step},
    {"sabr", sabr_step},
    {"lognormal_sabr", lognormal_sabr_step},
    {"sabr_euler", sabr_euler_step},
    {"garch", garch_step},
};

static int find_model(const char *name) {
    for (int kind = 0; kind < (int)(sizeof model_steps / sizeof *model_steps); kind++)
        if (!strcmp(model_steps[kind].name, name))
            return kind;
    return -1;
}

#endif
