#include "bench/records.h"

#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>

static const double SHAPE = 2.5;
static const double SCALE = 1000;
static const double LONGEST_WATCH = 2000;
static const double LATEST_ENTRY = 500;
static const double VISIT_GAP = 100;

static double *new_column(size_t n) {
    double *column = calloc(n, sizeof *column);
    if (!column) {
        perror("records");
        abort();
    }
    return column;
}

Records random_records(size_t n, bool mixed) {
    const Records records = {n, new_column(n), new_column(n), mixed ? new_column(n) : NULL};
    uint64_t seed = 7;
    for (size_t i = 0; i < n; i++) {
        const bool enters_late = mixed && random_unit(&seed) < 0.25;
        const bool is_visited = mixed && random_unit(&seed) < 0.25;
        const double entry = enters_late ? random_between(&seed, 0, LATEST_ENTRY) : 0;
        const double end = entry + random_between(&seed, 0, LONGEST_WATCH);
        const double life =
            SCALE * pow(pow(entry / SCALE, SHAPE) - log(random_unit(&seed)), 1 / SHAPE);
        double lower = life;
        double upper = life;
        if (life > end) {
            lower = end;
            upper = INFINITY;
        } else if (is_visited) {
            lower = entry + VISIT_GAP * floor((life - entry) / VISIT_GAP);
            upper = fmin(lower + VISIT_GAP, end);
        }
        records.lower[i] = lower;
        records.upper[i] = upper;
        if (mixed)
            records.entry[i] = entry;
    }
    return records;
}

void records_free(Records *records) {
    free(records->lower);
    free(records->upper);
    free(records->entry);
}
