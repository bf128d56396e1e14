/* Flies kitamura-sunlit with the C library, against a point-mass Earth. docs/integrator/library.md says how to build it.
 *
 *     fly table.bin [plan.bin]
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "ionhelm.h"

static const double MU_KM3_S2 = 398600.4415, STEP_S = 30.0, THRUST_N = 0.6232, EXHAUST_M_S = 1800.0 * 9.80665;
static const double MOST_DAYS = 200.0;

static ionhelm_t g;
static unsigned char image[IONHELM_MAX_IMAGE_BYTES];
static double nav[IONHELM_NAV_SIZE] = { /* As `ionhelm image` prints it. */
    0, 6392.78995259, 3690.879, 0, -4.21247438734, 7.29621966446, 4.57437395638, 1500};

static void load(int (*take)(ionhelm_t *, const void *, size_t), const char *path) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        exit(2);
    }
    int reason = take(&g, image, fread(image, 1, sizeof image, file));
    fclose(file);
    if (reason != IONHELM_REASON_OK) {
        fprintf(stderr, "%s was refused, for reason %d in ionhelm.h\n", path, reason);
        exit(2);
    }
}

/* The spacecraft's side: one step of the classical Runge-Kutta method, under a constant thrust. */
static void advance(double span_s, double thrust_n, const double direction[3]) {
    static const double part[4] = {0.0, 0.5, 0.5, 1.0}, weight[4] = {1.0, 2.0, 2.0, 1.0};
    double rate[IONHELM_NAV_SIZE] = {0.0}, sum[IONHELM_NAV_SIZE] = {0.0}, x[IONHELM_NAV_SIZE];
    for (int stage = 0; stage < 4; stage++) {
        for (int k = 0; k < IONHELM_NAV_SIZE; k++) x[k] = nav[k] + part[stage] * span_s * rate[k];
        const double *r = &x[IONHELM_NAV_X_KM], *v = &x[IONHELM_NAV_VX_KM_S];
        double radius = sqrt(r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
        double pull = MU_KM3_S2 / (radius * radius * radius), push = 1e-3 * thrust_n / x[IONHELM_NAV_MASS_KG];
        for (int k = 0; k < 3; k++) {
            rate[IONHELM_NAV_X_KM + k] = v[k];
            rate[IONHELM_NAV_VX_KM_S + k] = push * direction[k] - pull * r[k];
        }
        rate[IONHELM_NAV_T_S] = 1.0;
        rate[IONHELM_NAV_MASS_KG] = -thrust_n / EXHAUST_M_S;
        for (int k = 0; k < IONHELM_NAV_SIZE; k++) sum[k] += weight[stage] * rate[k];
    }
    for (int k = 0; k < IONHELM_NAV_SIZE; k++) nav[k] += span_s * sum[k] / 6.0;
}

int main(int count, char **words) {
    if (count < 2) {
        fprintf(stderr, "usage: fly table.bin [plan.bin]\n");
        return 2;
    }
    ionhelm_init(&g);
    load(ionhelm_load_table, words[1]);
    if (count > 2) load(ionhelm_load_plan, words[2]);
    ionhelm_start(&g);

    ionhelm_command_t command;
    do {
        ionhelm_step(&g, nav, &command);
        double done_s = 0.0;
        for (int k = 0; k < 5 && command.mode != IONHELM_MODE_ARRIVED; k++) { /* Coast, burn, coast, burn, coast. */
            double until_s = k < 4 ? command.burns_s[k] : STEP_S;
            if (until_s > done_s) {
                advance(until_s - done_s, k % 2 ? THRUST_N : 0.0, command.direction);
                done_s = until_s;
            }
        }
    } while (command.mode != IONHELM_MODE_ARRIVED && command.mode != IONHELM_MODE_SAFE &&
             nav[IONHELM_NAV_T_S] < 86400.0 * MOST_DAYS);

    printf("%s after %.2f days, at %.1f kg\n", command.mode == IONHELM_MODE_ARRIVED ? "Arrived" : "Stopped",
           nav[IONHELM_NAV_T_S] / 86400.0, nav[IONHELM_NAV_MASS_KG]);
    return command.mode != IONHELM_MODE_ARRIVED;
}
