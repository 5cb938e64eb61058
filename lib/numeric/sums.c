#include "numeric/sums.h"

/* Rounding leaves no room for less. */
#define TIGHTEST_TOLERANCE 3e-14

/* A chance within this share of the tolerance of 1 counts as 1. More shortens the curves, and uses
 * up more of the tolerance. */
#define CERTAINTY_SHARE 0.25

/* The absolute error allowed, in floors. Values below the floor drop to 0, and less would spend
 * pieces on that step. */
#define ALLOWED_FLOORS 4

struct mo_sum {
    mo_sum *next;
    double n;
    mo_law survival, remaining, last_remaining; /* without pieces until needed */
    double skipped;                             /* by last_remaining */
};

/* An error in a short sum recurs in a long one as often as the short one fits in it. */
static double tolerance_of_sum(const mo_sums *sums, double n) {
    const double share = sums->knows_every_sum ? 1 : mo_min(n / sums->largest, 1);
    return mo_max(sums->tolerance * share, TIGHTEST_TOLERANCE);
}

double mo_sums_certainty(const mo_sums *sums, double n) {
    return tolerance_of_sum(sums, n) * CERTAINTY_SHARE;
}

typedef struct {
    const mo_falling *f;
    double tolerance, floor;
} tabulation;

static mopt_status fill_falling(void *context, const double *t, double *values, double *allowed) {
    const tabulation *job = context;
    const mo_falling *f = job->f;
    TRY(f->at(f->context, t, values));
    /* Exact ends keep the whole mass, and let the constant pieces be dropped. */
    for (int j = 0; j < MO_NODES; j++) {
        if (t[j] <= f->start || values[j] > f->top * (1 - job->tolerance * CERTAINTY_SHARE))
            values[j] = f->top;
        else if (t[j] >= f->end || values[j] < job->floor * f->top)
            values[j] = 0;
    }
    *allowed = job->tolerance * values[MO_DEGREE] + ALLOWED_FLOORS * job->floor * f->top;
    return MOPT_OK;
}

static mopt_status next_falling_break(void *context, double from, double *to) {
    const mo_falling *f = ((const tabulation *)context)->f;
    return f->next_break ? f->next_break(f->context, from, to) : MOPT_OK;
}

mopt_status mo_sums_tabulate(mo_sums *sums, double n, const mo_falling *f, mo_law *law) {
    tabulation job = {f, tolerance_of_sum(sums, n), sums->floor};
    const mo_curve_source source = {&job, fill_falling, next_falling_break};
    mo_curve_restart(&sums->draft, f->start, f->top);
    TRY(mo_curve_extend(&sums->draft, &source, f->end, sums->work));
    *law = (mo_law){.relative = job.tolerance, .absolute = ALLOWED_FLOORS * job.floor * f->top};
    return mo_curve_copy_trimmed(&sums->draft, &law->curve, sums->work);
}

/* own(t) + E later(t - S), where S has the survival function `lead`. */
typedef struct {
    const mo_law *lead, *later, *own;
} convolution;

static mopt_status convolve_at(void *context, const double *t, double *values) {
    const convolution *c = context;
    const mo_curve *lead = &c->lead->curve;
    for (int j = 0; j < MO_NODES; j++) {
        if (c->lead == c->later) { /* by symmetry, half the range is enough */
            const double both_late = mo_curve_at(lead, t[j] / 2);
            values[j] =
                both_late * both_late - 2 * mo_curve_integral(lead, t[j], -1, lead, 0, t[j] / 2);
        } else {
            values[j] = -mo_curve_integral(&c->later->curve, t[j], -1, lead, 0, INFINITY);
        }
        values[j] += c->own ? mo_curve_at(&c->own->curve, t[j]) : 0;
    }
    return MOPT_OK;
}

static mopt_status convolve(mo_sums *sums, double n, convolution c, mo_law *law) {
    const mo_curve *lead = &c.lead->curve;
    const mo_curve *later = &c.later->curve;
    const mo_falling f = {.context = &c,
                          .at = convolve_at,
                          .start = c.own ? c.own->curve.start : lead->start + later->start,
                          .end = lead->end + later->end,
                          .top = later->before + (c.own ? c.own->curve.before : 0)};
    TRY(mo_sums_tabulate(sums, n, &f, law));
    law->relative += mo_max(c.lead->relative + c.later->relative, c.own ? c.own->relative : 0);
    law->absolute +=
        c.lead->absolute * later->before + c.later->absolute + (c.own ? c.own->absolute : 0);
    return MOPT_OK;
}

static mopt_status find_sum(mo_sums *sums, double n, mo_sum **sum) {
    for (*sum = sums->known; *sum; *sum = (*sum)->next)
        if ((*sum)->n == n)
            return MOPT_OK;
    MO_TAKE(sums->work, *sum, 1);
    **sum = (mo_sum){.next = sums->known, .n = n};
    sums->known = *sum;
    return MOPT_OK;
}

/* The lowest binary digit, or half of n if that is all of it. Neighbouring counts then share the
 * rest, which a search has usually met before. */
static double last_part_of(double n) {
    const uint64_t whole = (uint64_t)n;
    const double lowest = (double)(whole & (~whole + 1));
    return lowest == n ? n / 2 : lowest;
}

mopt_status mo_sums_survival(mo_sums *sums, double n, const mo_law **law) {
    mo_sum *sum;
    TRY(find_sum(sums, n, &sum));
    *law = &sum->survival;
    if (sum->survival.curve.count > 0)
        return MOPT_OK;
    if (n == 1 || sums->knows_every_sum)
        return sums->tabulate(sums, n, &sum->survival);
    convolution c = {NULL, NULL, NULL};
    TRY(mo_sums_survival(sums, last_part_of(n), &c.lead));
    TRY(mo_sums_survival(sums, n - last_part_of(n), &c.later));
    return convolve(sums, n, c, &sum->survival);
}

mopt_status mo_sums_remaining(mo_sums *sums, double n, const mo_law **law) {
    if (n == 1)
        return mo_sums_survival(sums, 1, law);
    mo_sum *sum;
    TRY(find_sum(sums, n, &sum));
    *law = &sum->remaining;
    if (sum->remaining.curve.count > 0)
        return MOPT_OK;
    if (sums->tabulate_remaining)
        return sums->tabulate_remaining(sums, n, &sum->remaining);
    convolution c;
    TRY(mo_sums_survival(sums, n - last_part_of(n), &c.lead));
    TRY(mo_sums_remaining(sums, n - last_part_of(n), &c.own));
    TRY(mo_sums_remaining(sums, last_part_of(n), &c.later));
    return convolve(sums, n, c, &sum->remaining);
}

/* The most sums, if at least half of them, that surely end before S(n) can. What is left is a
 * power of two, so that many counts share its curve. */
static mopt_status count_surely_earlier(mo_sums *sums, double n, double *earlier) {
    const mo_law *whole;
    TRY(mo_sums_survival(sums, n, &whole));
    const mo_curve *range = &whole->curve;
    const double overlapping = n * (range->end - range->start) / range->end;
    for (int power = ilogb(mo_max(overlapping, 0.5)) + 1; ldexp(2, power) <= n; power++) {
        *earlier = n - ldexp(1, power);
        const mo_law *law;
        TRY(mo_sums_survival(sums, *earlier, &law));
        if (law->curve.end <= range->start)
            return MOPT_OK;
    }
    *earlier = 0;
    return MOPT_OK;
}

mopt_status mo_sums_last_remaining(mo_sums *sums, double n, double *skipped, const mo_law **law) {
    mo_sum *sum;
    TRY(find_sum(sums, n, &sum));
    const bool is_known = sum->last_remaining.curve.count > 0;
    if (!is_known && !sums->tabulate_remaining)
        TRY(count_surely_earlier(sums, n, &sum->skipped));
    *skipped = sum->skipped;
    if (sum->skipped == 0)
        return mo_sums_remaining(sums, n, law);
    *law = &sum->last_remaining;
    if (is_known)
        return MOPT_OK;
    convolution c = {NULL, NULL, NULL};
    TRY(mo_sums_survival(sums, sum->skipped, &c.lead));
    TRY(mo_sums_remaining(sums, n - sum->skipped, &c.later));
    /* No longer sum is built on this one, so its error does not recur. */
    return convolve(sums, sums->largest, c, &sum->last_remaining);
}
