/* A sum's characteristic function is the product of its terms', and is inverted by a discrete
 * Fourier transform over the range that Bernstein's inequality leaves. A bound on its modulus rules
 * out all but a few dozen frequencies of a large sum. At those, a group's logarithms are summed
 * from its nodes; where they are not smooth, as near a zero, its members are taken one by one. */
#include "numeric/counts.h"

/* A tail or a frequency below exp(-this) is left out. More widens the range and adds frequencies.
 */
#define NEGLIGIBLE_COUNT_EXPONENT 36.0

/* The error that one group's interpolated logarithms may cause at one frequency, by an estimate
 * that is far too high as a rule. Less takes members one by one more often. */
#define INTERPOLATED_LOG_ERROR 1e-9

enum {
    WIDEST_COUNT_LAW = 10000000, /* more would take over a quarter of a gigabyte */
    BOUNDING_LAGS = 32,          /* more bound a wide count's modulus better, and cost time */
    MOMENT_LANES = 8,            /* members whose recurrences run side by side */
    TERMS_PER_STEP = 16          /* of a Fourier sum, in one step of effort */
};

typedef struct {
    double real, imaginary;
} count_complex;

/* How far a sum of terms within `range` of their means can stray, by Bernstein's inequality. */
static double greatest_deviation(double variance, double range) {
    const double linear = NEGLIGIBLE_COUNT_EXPONENT * range / 3;
    return linear + sqrt(linear * linear + 2 * NEGLIGIBLE_COUNT_EXPONENT * variance);
}

static mopt_status open_count_law(double least, double most, mo_count_law *law, mo_work work) {
    if (!(most - least < WIDEST_COUNT_LAW))
        return MO_OVER_LIMIT(work.err, "a count ranges over %g values, but the limit is %d",
                             most - least, WIDEST_COUNT_LAW);
    *law = (mo_count_law){least, (size_t)(most - least) + 1, NULL};
    MO_TAKE(work, law->at_most, law->count);
    memset(law->at_most, 0, law->count * sizeof *law->at_most);
    return MOPT_OK;
}

/* Turns multiples of the single values' chances into the distribution. */
static void accumulate_count_law(mo_count_law *law) {
    double *at_most = law->at_most;
    for (size_t i = 1; i < law->count; i++)
        at_most[i] += at_most[i - 1];
    const double total = at_most[law->count - 1];
    for (size_t i = 0; i < law->count; i++)
        at_most[i] = mo_clamp(at_most[i] / total, i > 0 ? at_most[i - 1] : 0, 1);
}

mopt_status mo_poisson_law(double mean, mo_count_law *law, mo_work work) {
    const double deviation = greatest_deviation(mean, 1);
    TRY(open_count_law(mo_max(floor(mean - deviation), 0), ceil(mean + deviation), law, work));
    double *chances = law->at_most;
    const size_t mode = (size_t)(mean - law->least);
    chances[mode] = 1;
    for (size_t i = mode + 1; i < law->count; i++)
        chances[i] = chances[i - 1] * (mean / (law->least + (double)i));
    for (size_t i = mode; i > 0; i--)
        chances[i - 1] = chances[i] * ((law->least + (double)i) / mean);
    accumulate_count_law(law);
    return MOPT_OK;
}

/* In [-1, 1]. */
static double place_of_member(const mo_count_members *members, size_t i) {
    return 2 * ((members->parameters[i] - members->low) / (members->high - members->low)) - 1;
}

static void sum_member_moments(const mo_count_members *members, double *moments) {
    enum { PAIRS = MOMENT_LANES / 2 };
    mo_pair sums[MO_NODES] = {{0, 0}};
    for (size_t first = 0; first < members->count; first += MOMENT_LANES) {
        double places[MOMENT_LANES] = {0};
        double weights[MOMENT_LANES] = {0};
        for (size_t i = 0; i < mo_min_size(members->count - first, MOMENT_LANES); i++) {
            places[i] = place_of_member(members, first + i);
            weights[i] = 1;
        }
        mo_pair twice[PAIRS];
        mo_pair term[PAIRS];
        mo_pair previous[PAIRS];
        MO_UNROLL(4)
        for (size_t p = 0; p < PAIRS; p++) {
            term[p] = mo_pair_at(places + 2 * p);
            twice[p] = mo_pair_scaled(2, term[p]);
            previous[p] = mo_pair_at(weights + 2 * p);
        }
        MO_UNROLL(16)
        for (int k = 1; k < MO_NODES; k++) {
            MO_UNROLL(4)
            for (size_t p = 0; p < PAIRS; p++) {
                sums[k] = mo_pair_plus(sums[k], term[p]);
                const mo_pair next = mo_pair_minus(mo_pair_times(twice[p], term[p]), previous[p]);
                previous[p] = term[p];
                term[p] = next;
            }
        }
    }
    for (int k = 1; k < MO_NODES; k++)
        moments[k] = mo_pair_sum(sums[k]);
}

static double chance_of_count(size_t n, const double *beyond, size_t k) {
    return (k > 0 ? beyond[k - 1] : 1) - (k < n ? beyond[k] : 0);
}

mopt_status mo_count_group_make(const mo_count_members *members, size_t n, const double *beyond,
                                mo_count_group *group, mo_work work) {
    const size_t nodes = mo_count_nodes(members);
    size_t least = n;
    size_t most = 0;
    for (size_t j = 0; j < nodes; j++)
        for (size_t k = 0; k <= n; k++)
            if (chance_of_count(n, beyond + j * n, k) != 0) {
                least = mo_min_size(least, k);
                most = k > most ? k : most;
            }
    *group = (mo_count_group){*members, {(double)members->count}, least, most - least + 1, 0, NULL};
    MO_TAKE(work, group->chances, nodes * group->width);
    double mean = 0;
    for (size_t j = 0; j < nodes; j++)
        for (size_t k = 0; k < group->width; k++) {
            const double chance = chance_of_count(n, beyond + j * n, least + k);
            group->chances[j * group->width + k] = chance;
            mean += chance * (double)k / (double)nodes;
        }
    group->centre = (size_t)mo_clamp(mean + 0.5, 0, (double)(most - least));
    if (nodes > 1)
        sum_member_moments(members, group->moments);
    return MOPT_OK;
}

/* The sum over a group's members of a function that is known at its nodes. */
static mo_estimate sum_over_members(const mo_count_group *group, const double *values) {
    const double count = group->moments[0];
    if (mo_count_nodes(&group->members) == 1)
        return (mo_estimate){count * values[0], 0};
    double terms[MO_NODES];
    mo_chebyshev_terms(values, terms);
    double sum = 0;
    for (int k = MO_DEGREE; k >= 0; k--)
        sum += terms[k] * group->moments[k];
    return (mo_estimate){sum, count * mo_chebyshev_roughness(values)};
}

/* What is known of the sum before it is inverted. */
typedef struct {
    double least, most, centre;
    double mean, variance;
    double range; /* of the widest term */
    /* [m - 1]: at most the sum over terms and k of P(k) P(k + m). */
    double lagged[BOUNDING_LAGS];
    size_t lags;
} sum_outline;

static void outline_moments(const mo_count_group *group, sum_outline *outline) {
    double means[MO_NODES] = {0};
    double variances[MO_NODES] = {0};
    for (size_t j = 0; j < mo_count_nodes(&group->members); j++) {
        for (size_t k = 0; k < group->width; k++) {
            const double offset = (double)k - (double)group->centre;
            means[j] += offset * group->chances[j * group->width + k];
            variances[j] += offset * offset * group->chances[j * group->width + k];
        }
        variances[j] -= means[j] * means[j];
    }
    const double count = group->moments[0];
    const double centre = count * (double)(group->least + group->centre);
    const mo_estimate variance = sum_over_members(group, variances);
    outline->least += count * (double)group->least;
    outline->most += count * (double)(group->least + group->width - 1);
    outline->centre += centre;
    outline->mean += centre + sum_over_members(group, means).value;
    outline->variance += mo_max(variance.value + variance.error, 0);
    outline->range = mo_max(outline->range, (double)group->width - 1);
}

static void outline_lags(const mo_count_group *group, sum_outline *outline) {
    const size_t lags = mo_min_size(group->width - 1, BOUNDING_LAGS);
    outline->lags = lags > outline->lags ? lags : outline->lags;
    for (size_t lag = 1; lag <= lags; lag++) {
        double products[MO_NODES] = {0};
        for (size_t j = 0; j < mo_count_nodes(&group->members); j++) {
            const double *chances = group->chances + j * group->width;
            for (size_t k = lag; k < group->width; k++)
                products[j] += chances[k] * chances[k - lag];
        }
        const mo_estimate sum = sum_over_members(group, products);
        outline->lagged[lag - 1] += mo_max(sum.value - sum.error, 0);
    }
}

/* One frequency of a transform of this size. */
typedef struct {
    const count_complex *turns; /* exp(2 pi i k / size) - 1, which keeps small angles accurate */
    size_t size, index;
    double bound; /* on the modulus of the sum's characteristic function */
} count_frequency;

/* The place in `turns` of this whole multiple of the frequency. */
static size_t turn_of_multiple(const count_frequency *f, double multiple) {
    const int64_t size = (int64_t)f->size;
    return (size_t)(((int64_t)multiple % size + size) * (int64_t)f->index % size);
}

static size_t next_turn(const count_frequency *f, size_t turn) {
    return turn + f->index < f->size ? turn + f->index : turn + f->index - f->size;
}

/* log |z| <= (|z|^2 - 1) / 2, which for a count is the sum over lags of lagged * (cos - 1). */
static double log_modulus_bound(const sum_outline *outline, const count_frequency *f) {
    double bound = 0;
    size_t turn = 0;
    for (size_t lag = 0; lag < outline->lags; lag++) {
        turn = next_turn(f, turn);
        bound += outline->lagged[lag] * f->turns[turn].real;
    }
    return bound;
}

/* log(1 + z). A zero is as good as a very small number, and keeps the sums finite. */
static count_complex log_of_one_plus(double real, double imaginary) {
    const double excess = real * (2 + real) + imaginary * imaginary;
    const double square = (1 + real) * (1 + real) + imaginary * imaginary;
    const double twice = excess > -0.5 ? log1p(excess) : log(mo_max(square, DBL_MIN));
    return (count_complex){twice / 2, atan2(imaginary, 1 + real)};
}

/* A characteristic function less 1, or its logarithm, at a group's nodes. */
typedef struct {
    double real[MO_NODES], imaginary[MO_NODES];
} complex_at_nodes;

static mopt_status add_logs_one_by_one(const mo_count_members *members,
                                       const complex_at_nodes *values, mo_effort *effort,
                                       count_complex *total) {
    complex_at_nodes terms;
    mo_chebyshev_terms(values->real, terms.real);
    mo_chebyshev_terms(values->imaginary, terms.imaginary);
    for (size_t i = 0; i < members->count; i++) {
        const double x = place_of_member(members, i);
        const count_complex term =
            log_of_one_plus(mo_chebyshev_sum(terms.real, x), mo_chebyshev_sum(terms.imaginary, x));
        total->real += term.real;
        total->imaginary += term.imaginary;
        if (i % MO_POLLS_PER_REPORT == 0)
            TRY(mo_spend(effort, MO_POLLS_PER_REPORT));
    }
    return MOPT_OK;
}

/* Adds the logarithms of the members' characteristic functions about their centre. */
static mopt_status add_group_logs(const mo_count_group *group, const count_frequency *f,
                                  mo_effort *effort, count_complex *total) {
    const size_t nodes = mo_count_nodes(&group->members);
    const size_t first_turn = turn_of_multiple(f, -(double)group->centre);
    complex_at_nodes values = {{0}, {0}};
    complex_at_nodes logs = {{0}, {0}};
    for (size_t j = 0; j < nodes; j++) {
        for (size_t k = 0, turn = first_turn; k < group->width; k++, turn = next_turn(f, turn)) {
            values.real[j] += group->chances[j * group->width + k] * f->turns[turn].real;
            values.imaginary[j] += group->chances[j * group->width + k] * f->turns[turn].imaginary;
        }
        const count_complex term = log_of_one_plus(values.real[j], values.imaginary[j]);
        logs.real[j] = term.real;
        logs.imaginary[j] = term.imaginary;
    }
    TRY(mo_spend(effort, (double)nodes * (1 + (double)group->width / TERMS_PER_STEP)));
    const mo_estimate real = sum_over_members(group, logs.real);
    const mo_estimate imaginary = sum_over_members(group, logs.imaginary);
    if (real.error + imaginary.error > mo_min(INTERPOLATED_LOG_ERROR / f->bound, 1))
        return add_logs_one_by_one(&group->members, &values, effort, total);
    total->real += real.value;
    total->imaginary += imaginary.value;
    return MOPT_OK;
}

/* Adds a frequency and its mirror image to the chances. `offset` is the first value's, from the
 * centre that the logarithm was taken about. */
static void add_count_wave(const count_frequency *f, count_complex logarithm, double offset,
                           double *chances) {
    const double modulus = (2 * f->index == f->size ? 1 : 2) * exp(logarithm.real);
    const double real = modulus * cos(logarithm.imaginary);
    const double imaginary = modulus * sin(logarithm.imaginary);
    size_t turn = turn_of_multiple(f, offset);
    for (size_t i = 0; i < f->size; i++, turn = next_turn(f, turn))
        chances[i] += real * (1 + f->turns[turn].real) + imaginary * f->turns[turn].imaginary;
}

static void tabulate_turns(size_t size, count_complex *turns) {
    turns[0] = (count_complex){0, 0};
    for (size_t k = 1; 2 * k <= size; k++) {
        const double half = MO_PI * (double)k / (double)size;
        turns[k] = (count_complex){-2 * sin(half) * sin(half), 2 * sin(half) * cos(half)};
        turns[size - k] = (count_complex){turns[k].real, -turns[k].imaginary};
    }
}

mopt_status mo_count_sum(size_t n, const mo_count_group *groups, mo_effort *effort,
                         mo_count_law *law) {
    sum_outline outline = {.lags = 0};
    for (size_t g = 0; g < n; g++) {
        TRY(mo_poll(effort->work));
        outline_moments(&groups[g], &outline);
        outline_lags(&groups[g], &outline);
    }
    const double deviation = greatest_deviation(outline.variance, outline.range);
    TRY(open_count_law(mo_max(floor(outline.mean - deviation), outline.least),
                       mo_min(ceil(outline.mean + deviation), outline.most), law, effort->work));
    count_complex *turns;
    MO_TAKE(effort->work, turns, law->count);
    tabulate_turns(law->count, turns);
    for (size_t i = 0; i < law->count; i++)
        law->at_most[i] = 1;
    for (count_frequency f = {turns, law->count, 1, 1}; 2 * f.index <= f.size; f.index++) {
        const double log_bound = log_modulus_bound(&outline, &f);
        if (log_bound < -NEGLIGIBLE_COUNT_EXPONENT)
            continue;
        f.bound = exp(log_bound);
        count_complex logarithm = {0, 0};
        for (size_t g = 0; g < n; g++)
            TRY(add_group_logs(&groups[g], &f, effort, &logarithm));
        if (logarithm.real < -NEGLIGIBLE_COUNT_EXPONENT)
            continue;
        TRY(mo_spend(effort, (double)f.size / TERMS_PER_STEP));
        add_count_wave(&f, logarithm, law->least - outline.centre, law->at_most);
    }
    accumulate_count_law(law);
    return MOPT_OK;
}
