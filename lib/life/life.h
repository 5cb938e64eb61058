/* The inside of a life. Models read lives through view.h. */
#ifndef MO_LIFE_H
#define MO_LIFE_H

#include "numeric/mesh.h"

enum {
    MO_DEEPEST_LIFE = 16,       /* levels of nesting; bounds every recursion */
    MO_MOST_LIFE_PARTS = 10000, /* at all levels together */
    MO_MOST_BREAKS = 5000
};

/* A steeper life would fall within a few doubles. */
#define MO_GREATEST_SHAPE 1e6
#define MO_LEAST_SHAPE 1e-6
#define MO_SHAPE_SIZES ((mo_sizes){MO_LEAST_SHAPE, MO_GREATEST_SHAPE})
#define MO_GREATEST_GOMPERTZ_SHAPE 1e20
enum { MO_GREATEST_LOG_MEAN = 230 };

/* The range over which the incomplete gamma function is tested. */
#define MO_LEAST_GAMMA_SHAPE 1e-3
#define MO_GREATEST_GAMMA_SHAPE 1e6

typedef struct mo_view mo_view;

typedef struct {
    mopt_curve_fn hazard, cumulative;
    void *user;
    mopt_release_fn release;
} mo_life_callbacks;

/* What tells two lives of one kind apart, besides their numbers, breaks and parts. */
typedef struct {
    double values[2];
    mo_life_callbacks callbacks;
} mo_life_parameters;

/* The families whose density the fast solves know. */
typedef enum {
    MO_NO_FORMULA,
    MO_WEIBULL_FORMULA,
    MO_GAMMA_FORMULA,
    MO_LOGNORMAL_FORMULA,
    MO_LOGLOGISTIC_FORMULA,
    MO_GOMPERTZ_FORMULA,
    MO_FORMULAS
} mo_formula;

/* What one kind of life can do. Each function but `sample` may be NULL: a general method exists. */
typedef struct {
    /* Hazard and cumulative hazard at up to MO_NODES finite ages. */
    mopt_status (*sample)(mo_view *view, size_t n, const double *t, mo_sample *out);
    /* The hazard alone, where that is cheaper or more exact. */
    mopt_status (*hazard)(mo_view *view, size_t n, const double *t, double *out);
    mopt_status (*mean)(mo_view *view, mo_estimate *mean);
    /* The hazard's limit at infinity. */
    mopt_status (*final_hazard)(mo_view *view, mo_estimate *limit);
    /* The age at which the cumulative hazard reaches a positive, finite level. */
    double (*age_at)(const mopt_life *life, double cumulative);
    /* For comparing by value. Without it a life equals only itself. */
    mo_life_parameters (*parameters)(const mopt_life *life);
    /* The age at which a composite's parts are new, if that is not 0. */
    double (*parts_start)(const mopt_life *life);
    /* The limits of a family's shape, or of what stands for it. */
    mo_sizes shape_sizes;
    mo_formula formula;
    /* The mean without a view. Every kind with a formula has it. */
    mo_estimate (*closed_mean)(const mopt_life *life);
    bool is_uncertain; /* see uncertain.h; such a kind needs no `sample` */
} mo_life_kind;

struct mopt_life {
    mo_references references;
    const mo_life_kind *kind;
    union { /* a kind that needs more than these uses `numbers` */
        struct {
            double shape, scale;
        };
        struct {
            double log_mean, log_sd;
        };
        double offset;
        size_t needed;         /* the k of k-of-n */
        size_t possible_count; /* of an uncertain life */
        mo_life_callbacks callbacks;
    };
    mopt_life **parts;
    double *numbers; /* the kind's own table */
    double *breaks;  /* ascending positive ages at which the hazard may jump */
    size_t part_count, break_count;
    bool has_callback;  /* at any level */
    size_t depth, size; /* levels, and lives at all levels */
};

extern const mo_life_kind mo_weibull_kind, mo_gamma_kind, mo_callback_kind;

/* Starts every constructor: a failure from here on leaves *out NULL. */
static inline mopt_status mo_life_begin(mopt_life **out, mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    *out = NULL;
    return MOPT_OK;
}

typedef struct {
    const mo_life_kind *kind;
    size_t part_count;
    const mopt_life *const *parts; /* checked and retained; their breaks are copied */
    size_t numbers, extra_breaks;  /* room to leave */
} mo_life_plan;

mopt_status mo_life_new(const mo_life_plan *plan, mopt_life **out, mopt_error *err);

/* The whole constructor of a kind whose numbers are its parts' weights, divided by their sum. */
mopt_status mo_life_new_weighted(const mo_life_kind *kind, size_t n, const mopt_life *const *parts,
                                 const double *weights, mopt_life **out, mopt_error *err);

/* Takes a reference, to be given back with mopt_life_free. */
mopt_life *mo_life_retain(const mopt_life *life);

/* The `parameters` of a kind that keeps everything in its numbers, breaks and parts. */
mo_life_parameters mo_no_parameters(const mopt_life *life);

static inline bool mo_life_is_hazard_only(const mopt_life *life) {
    return life->kind == &mo_callback_kind && !life->callbacks.cumulative;
}

/* Bounds on the roundings in a formula, and on those of an age that any sample passes on. Larger
 * counts are safer, and refuse tight tolerances sooner. */
enum { MO_FORMULA_ROUNDINGS = 8, MO_MOST_AGE_ROUNDINGS = 256 };

/* A sample from a formula: its error is that of rounding the age and the result. */
static inline mo_sample mo_exact_sample(double t, double hazard, double cumulative) {
    const double error = MO_FORMULA_ROUNDINGS * DBL_EPSILON * (cumulative + mo_weighted(t, hazard));
    return (mo_sample){hazard, cumulative, error < INFINITY ? error : 0};
}

/* A sample's error without what comes of rounding the age, which is no error of the life itself. */
static inline double mo_sample_own_error(double t, mo_sample sample) {
    return sample.error - MO_MOST_AGE_ROUNDINGS * DBL_EPSILON * t * sample.rate;
}

/* For a Weibull life, without the view that mo_view_mean needs. */
mo_estimate mo_weibull_mean(double shape, double scale);

#endif
