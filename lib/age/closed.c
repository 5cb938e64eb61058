#include "age/closed.h"

#include "numeric/special.h"

/* Past this H, what is left of a wearing Weibull life's mean is below rounding. */
#define WEIBULL_SPENT_HAZARD 36.0

/* The series ends at a term of this relative size. Larger would save terms, and lose digits. */
#define LAST_UPTIME_TERM 1e-16

/* A bound on the roundings in a closed uptime. More would refuse tight tolerances sooner. */
#define CLOSED_UPTIME_ERROR (256 * DBL_EPSILON)

/* Past this log_sd, the two logarithms in a lognormal uptime cancel by more than that bound. */
#define GREATEST_CLOSED_LOG_SD 10.0

bool mo_has_closed_profile(const mo_profile_options *options) {
    const mo_formula formula = options->life->kind->formula;
    if (formula == MO_NO_FORMULA || options->discount > 0)
        return false;
    return !options->renews || formula == MO_WEIBULL_FORMULA || formula == MO_GAMMA_FORMULA ||
           (formula == MO_LOGNORMAL_FORMULA && options->life->log_sd <= GREATEST_CLOSED_LOG_SD);
}

mopt_status mo_closed_profile_open(mo_profile *profile, const mo_profile_options *options,
                                   mo_work work) {
    *profile = mo_blank_profile(options);
    TRY(mo_view_open(&profile->view, options->life, MO_FOR_HAZARD, options->own_tolerance, work));
    return mo_find_baseline(profile, options->cost_ratio);
}

/* The incomplete gamma function of 1 / shape at H, by its series of positive terms. */
static double weibull_uptime(const mo_profile *profile, double t, double total, double survival) {
    const double a = 1 / profile->life->shape;
    if (total > WEIBULL_SPENT_HAZARD && total > a)
        return a <= 1 || total > MO_MESH_LARGEST
                   ? profile->final_length
                   : profile->final_length * -expm1(-mo_gamma_tail(a, total).cumulative);
    double sum = 1;
    double divisor = a;
    for (double term = 1; term > LAST_UPTIME_TERM * sum;) {
        divisor++;
        term *= total / divisor;
        sum += term;
    }
    return t * (survival * sum);
}

/* The part of a gamma or lognormal life's mean that comes from failures before t. */
static double partial_mean(const mo_profile *profile, double t) {
    const mopt_life *life = profile->life;
    double total;
    if (life->kind->formula == MO_LOGNORMAL_FORMULA)
        total = mo_normal_tail((log(t) - life->log_mean) / life->log_sd - life->log_sd).cumulative;
    else
        total = mo_gamma_tail(life->shape + 1, mo_clamp(t / life->scale, DBL_MIN, MO_MESH_LARGEST))
                    .cumulative;
    return profile->final_length * -expm1(-total);
}

mopt_status mo_closed_profile_at(mo_profile *profile, double t, mo_moment *moment) {
    mo_sample hazard;
    TRY(profile->life->kind->sample(&profile->view, 1, &t, &hazard));
    if (!profile->renews) {
        *moment = (mo_moment){t, hazard.rate, {hazard.total, hazard.error}, {t, 0}, 1};
        return MOPT_OK;
    }
    /* The smaller of the two chances is the one that must keep its digits. */
    const bool is_early = hazard.total < MO_LN2;
    const double smaller = is_early ? -expm1(-hazard.total) : exp(-hazard.total);
    const double survival = is_early ? 1 - smaller : smaller;
    const double uptime = profile->life->kind->formula == MO_WEIBULL_FORMULA
                              ? weibull_uptime(profile, t, hazard.total, survival)
                              : t * survival + partial_mean(profile, t);
    *moment = (mo_moment){t,
                          hazard.rate,
                          {is_early ? smaller : 1 - smaller, mo_weighted(survival, hazard.error)},
                          {uptime, CLOSED_UPTIME_ERROR * uptime},
                          survival};
    return MOPT_OK;
}
