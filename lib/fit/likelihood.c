#include "fit/likelihood.h"

#include "numeric/special.h"

/* The sums are made once for each family, so that its formulas are inlined in the loop. */
#define SPECIALIZED static inline __attribute__((always_inline))

/* An interval this narrow beside the failures' spread is as good as its midpoint, and the
 * difference of its ends would cancel. */
#define NARROW_INTERVAL 1e-4

/* The gamma function has no closed derivative by its shape. */
#define LOG_SHAPE_STEP 0x1p-10

typedef struct {
    double p[2];
    double log_slope; /* of p[0], for the families that have a z */
    double per_time;  /* 1 / latest time */
} parameter_point;

static inline void add_jet(mo_jet *sum, double weight, mo_jet term) {
    sum->value += weight * term.value;
    sum->by0 += weight * term.by0;
    sum->by1 += weight * term.by1;
    sum->by00 += weight * term.by00;
    sum->by01 += weight * term.by01;
    sum->by11 += weight * term.by11;
}

/* A function of z = p[0] x - p[1], from its own two derivatives. */
static inline mo_jet through_z(double x, double value, double slope, double bend) {
    return (mo_jet){value, slope * x, -slope, bend * x * x, -bend * x, bend};
}

/* H, less the log of the hazard per unit of x if the unit `fails` here (1 or 0). */
SPECIALIZED mo_jet standard_loss(int32_t family, const parameter_point *at, double x,
                                 double fails) {
    const double z = at->p[0] * x - at->p[1];
    mo_jet loss;
    if (family == MOPT_FAMILY_LOGNORMAL) {
        const mo_tail tail = mo_normal_tail(z);
        loss = fails > 0
                   ? through_z(x, z * z / 2 + MO_LOG_SQRT_2PI, z, 1)
                   : through_z(x, tail.cumulative, tail.hazard, tail.hazard * (tail.hazard - z));
    } else if (family == MOPT_FAMILY_LOGLOGISTIC) {
        const double lesser = exp(-fabs(z));
        const double failed = (z > 0 ? 1 : lesser) / (1 + lesser);
        const double total = mo_max(z, 0) + log1p(lesser);
        const double bend = lesser / (1 + lesser) / (1 + lesser);
        loss = through_z(x, (1 + fails) * total - fails * z, (1 + fails) * failed - fails,
                         (1 + fails) * bend);
    } else {
        const double total = exp(z);
        loss = through_z(x, total - fails * z, total - fails, total);
    }
    return loss;
}

/* The loss and its slope by p[1], at one shape. */
static mo_xy gamma_loss_at(double log_shape, double log_ratio, bool fails, double *bend) {
    const double shape = exp(log_shape);
    const double x = shape * exp(log_ratio);
    *bend = 0;
    if (!(x > 0 && x < INFINITY))
        return (mo_xy){x > 0 || fails ? INFINITY : 0, 0};
    if (fails) {
        *bend = x;
        return (mo_xy){-mo_log_gamma_kernel(shape, x), shape - x};
    }
    const mo_tail tail = mo_gamma_tail(shape, x);
    const double per_log = x * tail.hazard;
    *bend = per_log * (shape - x + per_log);
    return (mo_xy){tail.cumulative, -per_log};
}

/* Five-point differences, since a handful of failures among many survivors bends the loss sharply.
 */
static mo_jet gamma_loss(const parameter_point *at, double x, bool fails) {
    static const double first[] = {1, -8, 0, 8, -1};
    static const double second[] = {-1, 16, -30, 16, -1};
    const double step = LOG_SHAPE_STEP;
    mo_jet loss = {0};
    const mo_xy middle = gamma_loss_at(at->p[0], x - at->p[1], fails, &loss.by11);
    loss.value = middle.x;
    loss.by1 = middle.y;
    for (int i = 0; i < 5; i += 1 + (i == 1)) {
        double unused;
        const mo_xy near = gamma_loss_at(at->p[0] + (i - 2) * step, x - at->p[1], fails, &unused);
        loss.by0 += first[i] * (near.x - middle.x) / (12 * step);
        loss.by00 += second[i] * (near.x - middle.x) / (12 * step * step);
        loss.by01 += first[i] * near.y / (12 * step);
    }
    return loss;
}

/* The integrals of v^k exp(-y v) over v from 0 to 1, for k = 0, 1 and 2. */
static void decay_moments(double y, double *moments) {
    const double end = exp(-y);
    if (fabs(y) > 0.5) {
        moments[0] = (1 - end) / y;
        moments[1] = (moments[0] - end) / y;
        moments[2] = (2 * moments[1] - end) / y;
        return;
    }
    double term = 1.0 / 3;
    double sum = term;
    for (int n = 4; n < 17; n++) {
        term *= y / n;
        sum += term;
    }
    moments[2] = end * sum;
    moments[1] = (y * moments[2] + end) / 2;
    moments[0] = y * moments[1] + end;
}

static mo_jet gompertz_loss(const parameter_point *at, double t, double x, double fails) {
    /* A falling hazard has nothing left to add beyond this. */
    const double u = at->p[0] < 0 ? mo_min(t * at->per_time, 1 - 600 / at->p[0]) : t * at->per_time;
    const double log_hazard = at->p[0] * (u - 1) + at->p[1];
    const double size = exp(log_hazard) * u;
    double m[3];
    decay_moments(at->p[0] * u, m);
    const double total = size * m[0];
    const double by0 = size * ((u - 1) * m[0] - u * m[1]);
    const double by00 = size * ((u - 1) * ((u - 1) * m[0] - 2 * u * m[1]) + u * u * m[2]);
    return (mo_jet){
        total - fails * (log_hazard + x), by0 - fails * (u - 1), total - fails, by00, by0, total};
}

SPECIALIZED mo_jet loss_at(int32_t family, const parameter_point *at, double t, double x,
                           double fails) {
    if (family == MOPT_FAMILY_GAMMA)
        return gamma_loss(at, x, fails > 0);
    if (family == MOPT_FAMILY_GOMPERTZ)
        return gompertz_loss(at, t, x, fails);
    return standard_loss(family, at, x, fails);
}

/* log(1 - exp(-d)): the chance of failing in an interval over which H gains d. */
static mo_jet log_chance_within(mo_jet d) {
    if (!(d.value <= 700)) /* an overflow may have become NaN */
        return (mo_jet){0};
    const double slope = 1 / expm1(d.value);
    const double by0 = slope * d.by0;
    const double by1 = slope * d.by1;
    return (mo_jet){log(-expm1(-d.value)),
                    by0,
                    by1,
                    slope * d.by00 - by0 * (d.by0 + by0),
                    slope * d.by01 - by0 * (d.by1 + by1),
                    slope * d.by11 - by1 * (d.by1 + by1)};
}

SPECIALIZED mo_jet sum_rows(int32_t family, const mo_records *r, size_t stride,
                            const parameter_point *at) {
    mo_jet sum = {0};
    double exact = 0;
    const double narrow = NARROW_INTERVAL * mo_clamp(r->spread, 1e-4, 0.5);
    for (size_t i = 0; i < r->n; i += stride) {
        const double count = mo_row_count(r, i);
        const double lower = r->lower[i];
        const double upper = r->upper[i];
        if (count == 0 || (upper == INFINITY && mo_row_entry(r, i) == lower))
            continue;
        if (r->has_entries && r->entry[i] > 0)
            add_jet(&sum, count, loss_at(family, at, r->entry[i], r->log_entry[i], 0));
        const bool is_interval = r->has_intervals && upper > lower && upper < INFINITY;
        if (is_interval && upper - lower > narrow * upper) {
            const mo_jet start =
                lower > 0 ? loss_at(family, at, lower, r->log_lower[i], 0) : (mo_jet){0};
            mo_jet gain = loss_at(family, at, upper, r->log_upper[i], 0);
            add_jet(&gain, -1, start);
            add_jet(&sum, -count, start);
            add_jet(&sum, count, log_chance_within(gain));
            continue;
        }
        const double fails = upper < INFINITY;
        const double x = is_interval ? (r->log_lower[i] + r->log_upper[i]) / 2 : r->log_lower[i];
        mo_jet loss = loss_at(family, at, is_interval ? (lower + upper) / 2 : lower, x, fails);
        loss.value += fails * (x + r->centre) - (is_interval ? log(upper - lower) : 0);
        add_jet(&sum, -count, loss);
        exact += count * fails;
    }
    if (family != MOPT_FAMILY_GAMMA && family != MOPT_FAMILY_GOMPERTZ) /* dz / dx */
        add_jet(&sum, exact,
                (mo_jet){at->log_slope, 1 / at->p[0], .by00 = -1 / (at->p[0] * at->p[0])});
    return sum;
}

mo_jet mo_log_likelihood(int32_t family, const mo_records *r, size_t stride, const double *p) {
    const parameter_point at = {{p[0], p[1]}, log(p[0]), 1 / r->latest};
    switch (family) {
    case MOPT_FAMILY_GAMMA:
        return fabs(p[0]) < 16 ? sum_rows(MOPT_FAMILY_GAMMA, r, stride, &at)
                               : (mo_jet){.value = NAN};
    case MOPT_FAMILY_GOMPERTZ:
        return sum_rows(MOPT_FAMILY_GOMPERTZ, r, stride, &at);
    case MOPT_FAMILY_LOGNORMAL:
        return sum_rows(MOPT_FAMILY_LOGNORMAL, r, stride, &at);
    case MOPT_FAMILY_LOGLOGISTIC:
        return sum_rows(MOPT_FAMILY_LOGLOGISTIC, r, stride, &at);
    default:
        return sum_rows(MOPT_FAMILY_WEIBULL, r, stride, &at);
    }
}

void mo_natural_parameters(int32_t family, const mo_records *r, const double *p, double *natural,
                           double (*by)[2]) {
    /* Each is first a logarithm, with its two derivatives. */
    const double location[3] = {r->centre + p[1] / p[0], -p[1] / p[0] / p[0], 1 / p[0]};
    const double slope[3] = {log(p[0]), 1 / p[0], 0};
    const double width[3] = {-slope[0], -slope[1], 0};
    const double gamma[2][3] = {{p[0], 1, 0}, {r->centre + p[1] - p[0], -1, 1}};
    const double gompertz[2][3] = {{p[1] - p[0] - slope[0], -1 - slope[1], 1},
                                   {r->centre - slope[0], -slope[1], 0}};
    const double *logs[2] = {slope, location};
    if (family == MOPT_FAMILY_EXPONENTIAL || family == MOPT_FAMILY_LOGNORMAL) {
        logs[0] = location;
        logs[1] = width;
    }
    for (int i = 0; i < 2; i++) {
        const double *own = family == MOPT_FAMILY_GAMMA      ? gamma[i]
                            : family == MOPT_FAMILY_GOMPERTZ ? gompertz[i]
                                                             : logs[i];
        const bool stays_log = family == MOPT_FAMILY_LOGNORMAL && i == 0;
        natural[i] = stays_log ? own[0] : exp(own[0]);
        for (int j = 0; j < 2; j++)
            by[i][j] = own[j + 1] * (stays_log ? 1 : natural[i]);
    }
}
