/* spoil TABLE table|plan IMAGE: offers every cut of an image and many damaged ones, each in a block of exactly its size.
 * It prints how many were taken. A refusal must leave the memory as it was, and what is taken must fly. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "ionhelm.h"

static ionhelm_t g, before;
static unsigned char table[IONHELM_MAX_IMAGE_BYTES], image[IONHELM_MAX_IMAGE_BYTES + 8];
static int (*take)(ionhelm_t *, const void *, size_t);

static int offer(size_t size) {
    static const double nav[8] = {0.0, 24000.0, 0.0, 0.0, 0.0, 4.0, 1.0, 1500.0};
    void *exact = malloc(size);
    memcpy(exact, image, size);
    g = before;
    int reason = take(&g, exact, size);
    free(exact);
    if (reason && memcmp(&g, &before, sizeof g)) exit(4);
    ionhelm_command_t command;
    ionhelm_step(&g, nav, &command);
    if (!(fabs(hypot(hypot(command.direction[0], command.direction[1]), command.direction[2]) - 1.0) < 1e-9)) exit(5);
    return !reason;
}

static size_t read_file(const char *path, unsigned char *data) {
    FILE *file = fopen(path, "rb");
    size_t size = fread(data, 1, IONHELM_MAX_IMAGE_BYTES, file);
    fclose(file);
    return size;
}

int main(int count, char **words) {
    if (count != 4) return 2;
    take = strcmp(words[2], "plan") ? ionhelm_load_table : ionhelm_load_plan;
    size_t size = read_file(words[3], image);
    if (ionhelm_init(&before) || ionhelm_load_table(&before, table, read_file(words[1], table))) return 3;
    if (ionhelm_start(&before) || !offer(size) || !take(&g, NULL, size)) return 3;

    int taken = offer(size + 1) + offer(sizeof image);
    for (size_t at = 0; at < size; at += at < 600 ? 1 : 97) {
        taken += offer(at);
        for (int bit = 0; bit < 8; bit += 3) {
            image[at] ^= 1 << bit;
            taken += offer(size);
            image[at] ^= 1 << bit;
        }
    }
    printf("%d\n", taken);
    return 0;
}
