/* step TABLE STATES: prints the mean and the worst nanoseconds of a step, over a replay of the states.
 * Each step's time is its least over the replays, so the worst is the code's own and not an interrupt. */
#define _POSIX_C_SOURCE 199309L
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "ionhelm.h"

enum { REPLAYS = 9, MOST_STATES = 1 << 17 };

static ionhelm_t g;
static unsigned char table[IONHELM_MAX_IMAGE_BYTES];
static double states[MOST_STATES][IONHELM_NAV_SIZE], least[MOST_STATES], means[REPLAYS];

static double now_ns(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return 1e9 * time.tv_sec + time.tv_nsec;
}

static int ascending(const void *a, const void *b) { return *(const double *)a > *(const double *)b ? 1 : -1; }

int main(int count, char **words) {
    FILE *image = count == 3 ? fopen(words[1], "rb") : NULL, *file = image ? fopen(words[2], "rb") : NULL;
    if (!file || ionhelm_init(&g) || ionhelm_load_table(&g, table, fread(table, 1, sizeof table, image))) return 2;
    size_t steps = fread(states, sizeof states[0], MOST_STATES, file);
    ionhelm_command_t command;
    double worst = 0.0;
    for (int replay = 0; replay < REPLAYS; replay++) {
        ionhelm_start(&g);
        double began = now_ns();
        for (size_t k = 0; k < steps; k++) ionhelm_step(&g, states[k], &command);
        means[replay] = (now_ns() - began) / steps;
        ionhelm_start(&g);
        for (size_t k = 0; k < steps; k++) {
            began = now_ns();
            ionhelm_step(&g, states[k], &command);
            double took = now_ns() - began;
            least[k] = replay && least[k] < took ? least[k] : took;
        }
    }
    for (size_t k = 0; k < steps; k++) worst = least[k] > worst ? least[k] : worst;
    qsort(means, REPLAYS, sizeof means[0], ascending);
    printf("%f %f\n", means[REPLAYS / 2], worst);
    return 0;
}
