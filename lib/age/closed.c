#include "age/closed.h"

#include "age/formula.h"
#include "numeric/special.h"

/* Past this H, what is left of a wearing Weibull life's mean is below rounding. */
#define WEIBULL_SPENT_HAZARD 36.0

/* The series ends at a term of this relative size. Larger would save terms, and lose digits. */
#define LAST_UPTIME_TERM 1e-16

/* A bound on the roundings in a closed uptime. More would refuse tight tolerances sooner. */
#define CLOSED_UPTIME_ERROR (256 * DBL_EPSILON)

/* Past this log_sd, the two logarithms in a lognormal uptime cancel by more than that bound. */
#define GREATEST_CLOSED_LOG_SD 10.0

/* Nearer a shape of 1, a log-logistic life's mean and its tail cancel by more than that bound. */
#define LEAST_CLOSED_LOGLOGISTIC_SHAPE 1.1

/* The discounted Weibull series is summed up to this H, past which nothing shows at the least shape
 * below. The discount's exponent there is bounded too: more would need more terms. */
#define DISCOUNTED_SPENT_HAZARD 38.0
#define LEAST_DISCOUNTED_SHAPE 0.5
#define GREATEST_SERIES_DISCOUNT 40.0
enum { MOST_DISCOUNT_POWERS = 128 };

static double weibull_spent_age(const mopt_life *life) {
    return life->kind->age_at(life, DISCOUNTED_SPENT_HAZARD);
}

bool mo_has_closed_profile(const mo_profile_options *options) {
    const mopt_life *life = options->life;
    const mo_formula formula = life->kind->formula;
    if (formula == MO_NO_FORMULA)
        return false;
    if (options->discount > 0)
        return options->renews && formula == MO_WEIBULL_FORMULA &&
               life->shape >= LEAST_DISCOUNTED_SHAPE &&
               options->discount * weibull_spent_age(life) <= GREATEST_SERIES_DISCOUNT;
    return !options->renews || formula == MO_WEIBULL_FORMULA || formula == MO_GAMMA_FORMULA ||
           (formula == MO_LOGNORMAL_FORMULA && life->log_sd <= GREATEST_CLOSED_LOG_SD) ||
           (formula == MO_LOGLOGISTIC_FORMULA && life->shape >= LEAST_CLOSED_LOGLOGISTIC_SHAPE);
}

/* With x = H and y = discount t, the uptime over t W and the failures over W are power series in x
 * and y. Their differential equations give each term from its two neighbours, and all are positive:
 *
 *     (j + m + n k) term[m][n] = y term[m - 1][n] + k x term[m][n - 1]
 *
 * Here j is 1 for the uptime, which starts from 1, and 0 for the failures, which start from x. In
 * powers of x past the first, the failures have j = k, so one loop sums both. */
static mo_moment discounted_weibull_at(const mo_profile *profile, double t, mo_sample hazard) {
    const double k = profile->life->shape;
    const double x = hazard.total;
    const double y = profile->discount * t;
    double uptimes[MOST_DISCOUNT_POWERS];
    double failures[MOST_DISCOUNT_POWERS];
    double uptime = 0;
    double failed = 0;
    int powers = 0; /* of y, in the latest row */
    for (int n = 0;; n++) {
        double u = 0;
        double f = 0;
        double row = 0;
        int m = 0;
        for (bool goes_on = true; goes_on && m < MOST_DISCOUNT_POWERS; m++) {
            const double first = n == 0 && m == 0;
            const double order = m + n * k;
            const double inverse = 1 / ((1 + order) * (k + order));
            u = (first + y * u + (m < powers ? k * x * uptimes[m] : 0)) * ((k + order) * inverse);
            f = (k * first + y * f + (m < powers ? k * x * failures[m] : 0)) *
                ((1 + order) * inverse);
            uptimes[m] = u;
            failures[m] = f;
            uptime += u;
            failed += f;
            row += u;
            goes_on = m < y || u > LAST_UPTIME_TERM * uptime || f > LAST_UPTIME_TERM * failed;
        }
        powers = m;
        if (row <= LAST_UPTIME_TERM * uptime && failures[0] <= LAST_UPTIME_TERM * failed)
            break;
    }
    const double reached = exp(-x - y);
    failed *= reached * x;
    uptime *= reached * t;
    return (mo_moment){t,
                       hazard.rate,
                       {failed, CLOSED_UPTIME_ERROR * failed + reached * hazard.error},
                       {uptime, CLOSED_UPTIME_ERROR * uptime},
                       reached};
}

mopt_status mo_closed_profile_open(mo_profile *profile, const mo_profile_options *options,
                                   mo_work work) {
    *profile = mo_blank_profile(options);
    TRY(mo_view_open(&profile->view, options->life, MO_FOR_HAZARD, options->own_tolerance, work));
    if (options->discount == 0)
        return mo_find_baseline(profile, options->cost_ratio);
    mo_moment end;
    mo_estimate rate;
    const double spent = weibull_spent_age(options->life);
    if (mo_formula_failure_rate(options->life, options->discount, options->own_tolerance, &rate)) {
        /* All of a unit's weight is lost in the end, to failure or to discounting. */
        const double uptime = 1 / (rate.value + options->discount);
        end = (mo_moment){.t = spent,
                          .failures = {rate.value * uptime, rate.error * uptime},
                          .length = {uptime, 0}};
    } else {
        TRY(mo_closed_profile_at(profile, spent, &end));
    }
    mo_settle_profile(profile, &end);
    return MOPT_OK;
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

/* The hypergeometric series 2F1(1, 1; c; z), for z up to a half. */
static double unit_hypergeometric(double c, double z) {
    double sum = 1;
    double term = 1;
    for (int n = 0; term > LAST_UPTIME_TERM * sum; n++) {
        term *= z * (n + 1) / (c + n);
        sum += term;
    }
    return sum;
}

/* An incomplete beta function, from whichever end is nearer. */
static double loglogistic_uptime(const mo_profile *profile, double t, double survival) {
    const double k = profile->life->shape;
    return survival > 0.5 ? t * survival * unit_hypergeometric(1 + 1 / k, 1 - survival)
                          : profile->final_length -
                                t * survival / (k - 1) * unit_hypergeometric(2 - 1 / k, survival);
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

static double closed_uptime(const mo_profile *profile, double t, double total, double survival) {
    const mo_formula formula = profile->life->kind->formula;
    if (formula == MO_WEIBULL_FORMULA)
        return weibull_uptime(profile, t, total, survival);
    return formula == MO_LOGLOGISTIC_FORMULA ? loglogistic_uptime(profile, t, survival)
                                             : t * survival + partial_mean(profile, t);
}

static mo_moment settled_moment(const mo_profile *profile, double t, mo_sample hazard) {
    return (mo_moment){
        t,
        hazard.rate,
        {profile->final_failures, profile->failure_rate.error * profile->final_length},
        {profile->final_length, CLOSED_UPTIME_ERROR * profile->final_length},
        exp(-hazard.total - profile->discount * t)};
}

mopt_status mo_closed_profile_at(mo_profile *profile, double t, mo_moment *moment) {
    mo_sample hazard;
    TRY(profile->life->kind->sample(&profile->view, 1, &t, &hazard));
    if (!profile->renews) {
        *moment = (mo_moment){t, hazard.rate, {hazard.total, hazard.error}, {t, 0}, 1};
        return MOPT_OK;
    }
    if (profile->discount > 0) {
        *moment = t < profile->settled_age ? discounted_weibull_at(profile, t, hazard)
                                           : settled_moment(profile, t, hazard);
        return MOPT_OK;
    }
    /* The smaller of the two chances is the one that must keep its digits. */
    const bool is_early = hazard.total < MO_LN2;
    const double smaller = is_early ? -expm1(-hazard.total) : exp(-hazard.total);
    const double survival = is_early ? 1 - smaller : smaller;
    const double uptime = closed_uptime(profile, t, hazard.total, survival);
    *moment = (mo_moment){t,
                          hazard.rate,
                          {is_early ? smaller : 1 - smaller, mo_weighted(survival, hazard.error)},
                          {uptime, CLOSED_UPTIME_ERROR * uptime},
                          survival};
    return MOPT_OK;
}
