/* One of the two stages of an item's life, the onset or the delay, as a solve sees it: where its
 * density is smooth, where it is steep and where it ends. */
#ifndef MO_MONITOR_STAGE_H
#define MO_MONITOR_STAGE_H

#include "life/cuts.h"

/* A smaller chance counts as 0. Less would cost terms in every sum; this leaves a chance of 1e-12
 * with ten digits. */
#define MO_NEGLIGIBLE_CHANCE 1e-22

typedef struct {
    mo_view view;       /* unused if the length is fixed */
    bool is_fixed;      /* then it always lasts `end`, which may be INFINITY */
    double end;         /* if it has not ended by this age, it as good as never does */
    double final_total; /* H at infinity */
    double safe_age;    /* it cannot end before this */
    double steepness;   /* the peak of the density of log t, or of its narrowest hump alone */
    double steep_until; /* the last age at which that is over 1, or 0 */
    double effort;      /* of one sample */
    mo_estimate mean;   /* may be INFINITY */
    mo_cuts smooth;     /* between two of these, Gauss's formula integrates the density */
    mo_cuts cuts;       /* between two of these, nothing steep can hide */
    mo_cuts breaks;     /* where the density may jump */
    mo_cuts poles;      /* where it is infinite */
    mo_cuts abrupt;     /* the breaks, and the narrow humps of the density */
} mo_stage;

/* `life` is NULL for a stage of fixed length. A stage must not be moved once open. */
mopt_status mo_stage_open(mo_stage *stage, const mopt_life *life, double fixed, double tolerance,
                          mo_work work);

/* The age that this share outlasts, of the stages that end at all. */
mopt_status mo_stage_age_leaving(mo_stage *stage, double share, double *age);

/* The integral of the survival from 0 to t, which may be INFINITY. */
mopt_status mo_stage_time_until(mo_stage *stage, double t, double *time);

/* The density, H, and the integral of the survival from 0. */
typedef enum { MO_STAGE_DENSITY, MO_STAGE_TOTAL, MO_STAGE_TIME, MO_STAGE_FIGURES } mo_stage_figure;

/* One figure at n finite ages, of a stage that is not of fixed length. */
mopt_status mo_stage_read(mo_stage *stage, mo_stage_figure figure, size_t n, const double *ages,
                          double *out);

/* The chance that it ends between two ages. */
mopt_status mo_stage_chance(mo_stage *stage, double from, double to, mo_estimate *chance);

static inline double mo_density_of(mo_sample sample) {
    return sample.rate < INFINITY ? sample.rate * exp(-sample.total) : 0;
}

#endif
