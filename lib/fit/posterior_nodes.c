/* The integral is nested. The outer parameter sets the form of the life, and is the one that p[0]
 * depends on. Along a row, the inner one moves the life earlier or later. Each row has its own
 * centre and width, so a curved or funnel-shaped posterior is no harder than a round one.
 *
 * In each direction a fine rule resolves the density, and is then reduced to a Gauss rule. So the
 * number of lives depends only on how smooth a cost is, however awkward the density. */
#include "fit/posterior_nodes.h"

#include "numeric/peak_rule.h"

/* More rows and nodes give finer quantiles, and every plan pays for each. A row has more nodes for
 * each large change in the life that its deviation spans. */
enum { POSTERIOR_ROWS = 24, LEAST_ROW_NODES = 11, MOST_ROW_NODES = 40, NODES_OF_ONE_LINE = 96 };
#define ROW_NODES_PER_CHANGE 5.0

/* Heavy rows differ by up to this many nodes, so that theirs do not line up at a few quantiles. */
enum { ROW_STAGGER = 4 };

/* A row with less weight needs fewer digits, and gets fewer nodes. */
#define FULL_ROW_WEIGHT 3e-2
#define SINGLE_NODE_ROW_WEIGHT 1e-7

/* The trapezoidal rule errs by the square of its step at a kink, so it takes this many points. */
enum { POINTS_ACROSS_KINK = 256 };

/* A fine rule that still changes by more, or a log density with more rounding, is refused. */
#define GREATEST_MASS_CHANGE 2e-3
#define GREATEST_DENSITY_ROUNDING 1e-3

/* Expected failures over actual ones. Outside these, a row's formula would underflow or cancel. */
#define LEAST_EXPECTED_RATIO 1e-30
#define GREATEST_EXPECTED_RATIO 100.0

/* Where the inner parameter only multiplies the hazard, one point gives the whole row. */
typedef struct {
    bool is_known;
    double at, log_likelihood, expected_failures;
    double log_hazard_slope; /* by the inner parameter */
} proportional_row;

typedef struct {
    const mo_family *family;
    const mo_records *records;
    const mo_prior *priors;
    mo_work work;
    size_t outer, inner; /* the same if only one parameter is free */
    double logs[2];      /* where the density is being taken */
    mo_peak last_row;    /* in p[1], which changes little from row to row */
    size_t rows_read;    /* since the last report */
    mo_log_normal log_priors[2];
    proportional_row known;
    mo_peak_rule *across, *along;
    double *scratch;
    mo_posterior *posterior;
} posterior_job;

static size_t form_parameter(const mo_family *family) {
    return family->constant == MOPT_FAMILY_LOGNORMAL || family->constant == MOPT_FAMILY_GOMPERTZ;
}

/* A log-logistic's mean turns infinite at a shape of 1, so a cost rate has a kink where the
 * logarithm of the shape is 0. */
static bool has_kink(const posterior_job *job) {
    return job->family->constant == MOPT_FAMILY_LOGLOGISTIC && job->outer == 0;
}

static size_t location_parameter(const mo_family *family) {
    return family->parameter_count - 1 - form_parameter(family);
}

/* The inner parameter in the current row, where p[1] has this value. The two are linear. */
static mo_log_parameter inner_at(const posterior_job *job, double second) {
    double p[2];
    mo_log_parameter logs[2];
    job->family->working_parameters(job->records, job->logs, p);
    p[1] = second;
    job->family->log_parameters(job->records, p, logs);
    return logs[job->inner];
}

/* 1 or -1 if the inner parameter multiplies the hazard by exp(that * p[1]), and no failure is known
 * only by an interval. Otherwise 0. */
static double hazard_direction(const posterior_job *job) {
    const int32_t family = job->family->constant;
    if (job->records->has_intervals || job->inner != location_parameter(job->family))
        return 0;
    if (family == MOPT_FAMILY_WEIBULL || family == MOPT_FAMILY_EXPONENTIAL)
        return -1;
    return family == MOPT_FAMILY_GOMPERTZ;
}

/* A pass over the records, which also fixes the rest of the row if it can. */
static double read_likelihood(posterior_job *job) {
    const double direction = hazard_direction(job);
    if (direction == 0)
        return mo_log_likelihood_at(job->family, job->records, job->logs);
    double p[2];
    job->family->working_parameters(job->records, job->logs, p);
    const mo_jet jet = job->family->log_likelihood(job->records, 1, p);
    if (!isfinite(jet.value))
        return -INFINITY;
    const double ratio = -jet.by11 / (1 + job->records->failures);
    if (ratio > LEAST_EXPECTED_RATIO && ratio < GREATEST_EXPECTED_RATIO)
        job->known = (proportional_row){true, job->logs[job->inner], jet.value, -jet.by11,
                                        direction / inner_at(job, p[1]).by[1]};
    return jet.value;
}

static double log_prior_term(mo_log_normal prior, double x) {
    const double z = prior.deviation > 0 ? (x - prior.mean) / prior.deviation : 0;
    return -z * z / 2;
}

static mopt_status density_along(void *context, double x, mo_density_sample *sample) {
    posterior_job *job = context;
    job->logs[job->inner] = x;
    *sample = (mo_density_sample){0, 0};
    for (size_t i = 0; i < job->family->parameter_count; i++)
        sample->log_density += log_prior_term(job->log_priors[i], job->logs[i]);
    const proportional_row *row = &job->known;
    if (row->is_known) {
        const double rise = (x - row->at) * row->log_hazard_slope;
        sample->log_density += row->log_likelihood + job->records->failures * rise -
                               row->expected_failures * expm1(rise);
        return MOPT_OK;
    }
    sample->log_density += read_likelihood(job);
    job->rows_read += job->records->n;
    if (job->rows_read < MO_ROWS_PER_REPORT)
        return MOPT_OK;
    job->rows_read = 0;
    return mo_report(job->work, 0);
}

static mo_density within_limits(posterior_job *job, size_t index,
                                mopt_status (*at)(void *, double, mo_density_sample *)) {
    const mo_parameter *parameter = &job->family->parameters[index];
    const mo_sizes range = parameter->range;
    return parameter->is_logarithm ? (mo_density){at, job, range.least, range.greatest}
                                   : (mo_density){at, job, log(range.least), log(range.greatest)};
}

static double cut_share(const mo_density *f, const mo_peak_rule *rule) {
    return rule->mean_mark + rule->density_at_ends * (f->greatest - f->least) / 2;
}

/* Leaves the row's rule in job->along. */
static mopt_status integrate_row(posterior_job *job, double x, size_t least_points,
                                 mo_density_sample *sample) {
    const mo_density f = within_limits(job, job->inner, density_along);
    job->logs[job->outer] = x;
    job->known.is_known = false;
    const mo_log_parameter guess = inner_at(job, job->last_row.at);
    mo_peak peak = {guess.value, job->last_row.width * guess.by[1], 0};
    TRY(mo_find_peak(&f, &peak));
    TRY(mo_make_peak_rule(&f, (mo_peak_request){peak, peak.at, least_points}, job->along));
    *sample = (mo_density_sample){job->along->log_mass, cut_share(&f, job->along)};
    if (peak.log_density > -INFINITY && peak.at > f.least && peak.at < f.greatest) {
        job->last_row.at += (peak.at - guess.value) / guess.by[1];
        job->last_row.width = peak.width / guess.by[1];
    }
    return MOPT_OK;
}

static mopt_status density_across(void *context, double x, mo_density_sample *sample) {
    return integrate_row(context, x, 0, sample);
}

static mopt_status refuse_undetermined(const posterior_job *job) {
    const mo_parameter *parameters = job->family->parameters;
    const bool is_outer_flat = !job->priors[job->outer].is_set;
    const bool is_inner_flat = !job->priors[job->inner].is_set;
    const bool is_placed = job->records->failures > 0 && job->records->has_survivor;
    const bool needs_both =
        job->outer != job->inner && is_outer_flat == is_inner_flat && !(is_outer_flat && is_placed);
    return MO_NO_OPTIMUM(job->work.err,
                         "the records and priors leave the %s life undetermined: set a %sprior on "
                         "its %s%s%s",
                         job->family->name, is_outer_flat || is_inner_flat ? "" : "narrower ",
                         parameters[is_outer_flat || needs_both ? job->outer : job->inner].name,
                         needs_both ? " and on its " : "",
                         needs_both ? parameters[job->inner].name : "");
}

static mopt_status refuse_impossible(const posterior_job *job) {
    return MO_NO_OPTIMUM(job->work.err,
                         "the records are impossible under every %s life that the priors allow",
                         job->family->name);
}

/* Records and a prior that disagree may each have a peak, so there is a climb from each. */
static mopt_status find_outer_peaks(posterior_job *job, const mo_density *f,
                                    mo_peak_request *request) {
    const mo_log_normal prior = job->log_priors[job->outer];
    mo_peak first = {job->logs[job->outer], 1 / sqrt(1 + job->records->failures), 0};
    TRY(mo_find_peak(f, &first));
    mo_peak second = first;
    if (prior.deviation < INFINITY && !(fabs(prior.mean - first.at) < 2 * first.width)) {
        second = (mo_peak){prior.mean, prior.deviation, 0};
        TRY(mo_find_peak(f, &second));
    }
    request->peak = first.log_density > second.log_density ? first : second;
    const mo_peak lower = first.log_density > second.log_density ? second : first;
    const bool counts = lower.log_density > request->peak.log_density - MO_NEGLIGIBLE_FALL;
    request->reach = counts ? lower.at : request->peak.at;
    return MOPT_OK;
}

/* Leaves the fine rule of the outer parameter in job->across. */
static mopt_status integrate_outer(posterior_job *job, size_t least_points) {
    const mo_density f =
        within_limits(job, job->outer, job->outer == job->inner ? density_along : density_across);
    mo_peak_request request = {.least_points = has_kink(job) ? POINTS_ACROSS_KINK : least_points};
    TRY(find_outer_peaks(job, &f, &request));
    if (request.peak.log_density == -INFINITY)
        return refuse_impossible(job);
    if (DBL_EPSILON * fabs(request.peak.log_density) > GREATEST_DENSITY_ROUNDING)
        return MO_INACCURATE(job->work.err, "the posterior is lost in rounding: its log is %g",
                             request.peak.log_density);
    TRY(mo_make_peak_rule(&f, request, job->across));
    if (!(cut_share(&f, job->across) <= MO_GREATEST_CUT_SHARE))
        return refuse_undetermined(job);
    if (job->across->count == 0 || !(job->across->change <= GREATEST_MASS_CHANGE))
        return MO_INACCURATE(job->work.err,
                             "the posterior is too uneven to integrate: set a narrower prior on "
                             "the %s",
                             job->family->parameters[job->outer].name);
    return MOPT_OK;
}

static mopt_status add_posterior_node(posterior_job *job, double weight) {
    mo_posterior *p = job->posterior;
    MO_GROW(job->work, p->nodes, p->count, p->capacity);
    p->nodes[p->count++] = (mo_posterior_node){{job->logs[0], job->logs[1]}, weight};
    return MOPT_OK;
}

static mopt_status add_line(posterior_job *job, const mo_peak_rule *rule, double weight) {
    for (size_t i = 0; i < rule->count; i++) {
        job->logs[job->inner] = mo_peak_place(rule->peak, rule->points[i].at);
        TRY(add_posterior_node(job, weight * rule->points[i].weight));
    }
    return MOPT_OK;
}

/* The deviation of the current row, in changes that make a clearly different life. */
static double row_breadth(const posterior_job *job) {
    const mo_peak_rule *rule = job->along;
    double mean = 0;
    double square = 0;
    for (size_t i = 0; i < rule->count; i++) {
        const double x = mo_peak_place(rule->peak, rule->points[i].at) - rule->peak.at;
        mean += rule->points[i].weight * x;
        square += rule->points[i].weight * x * x;
    }
    double p[2];
    double large[2];
    job->family->working_parameters(job->records, job->logs, p);
    p[1] = 0;
    job->family->space->large_changes(p, large);
    return sqrt(mo_max(square - mean * mean, 0)) / (large[1] * inner_at(job, 0).by[1]);
}

static mopt_status add_row(posterior_job *job, mo_weighted_point row, size_t stagger) {
    const double x = mo_peak_place(job->across->peak, row.at);
    mo_peak_rule *rule = job->along;
    mo_density_sample sample;
    TRY(integrate_row(job, x, 0, &sample));
    const double need = mo_clamp(log(row.weight / SINGLE_NODE_ROW_WEIGHT) /
                                     log(FULL_ROW_WEIGHT / SINGLE_NODE_ROW_WEIGHT),
                                 0, 1);
    const double full = LEAST_ROW_NODES + ROW_NODES_PER_CHANGE * row_breadth(job) + (double)stagger;
    const size_t wanted = 1 + (size_t)(need * mo_min(full, MOST_ROW_NODES - 1));
    if (rule->count < wanted)
        TRY(integrate_row(job, x, wanted, &sample));
    rule->count = mo_reduce_to_gauss(rule->count, rule->points, wanted, job->scratch);
    return add_line(job, rule, row.weight);
}

/* Moves the points below the kink to the front, and counts them. */
static size_t part_at_kink(mo_peak_rule *rule) {
    size_t below = 0;
    for (size_t i = 0; i < rule->count; i++) {
        const mo_weighted_point point = rule->points[i];
        if (mo_peak_place(rule->peak, point.at) < 0) {
            rule->points[i] = rule->points[below];
            rule->points[below++] = point;
        }
    }
    return below;
}

static mopt_status add_rows(posterior_job *job, size_t n, mo_weighted_point *rows, size_t wanted) {
    n = mo_reduce_to_gauss(n, rows, wanted, job->scratch);
    for (size_t i = 0; i < n; i++) {
        TRY(mo_report(job->work, (1 + (double)i / (double)n) / 2));
        TRY(add_row(job, rows[i], i % ROW_STAGGER));
    }
    return MOPT_OK;
}

static mopt_status add_two_free(posterior_job *job) {
    TRY(integrate_outer(job, 3 * POSTERIOR_ROWS / 2 + 1));
    mo_peak_rule *rule = job->across;
    const size_t below = has_kink(job) ? part_at_kink(rule) : 0;
    const size_t counts[] = {below, rule->count - below};
    for (size_t side = 0; side < 2; side++) {
        const double share = sqrt((double)counts[side] / (double)rule->count);
        TRY(add_rows(job, counts[side], rule->points + side * below,
                     (size_t)ceil(POSTERIOR_ROWS * share)));
    }
    return MOPT_OK;
}

static mopt_status add_one_free(posterior_job *job) {
    TRY(integrate_outer(job, NODES_OF_ONE_LINE));
    return add_line(job, job->across, 1);
}

static mopt_status add_none_free(posterior_job *job) {
    if (mo_log_likelihood_at(job->family, job->records, job->logs) == -INFINITY)
        return refuse_impossible(job);
    return add_posterior_node(job, 1);
}

/* Starts where a fit would, with the fixed parameters in place. Returns how many are free. */
static size_t start_posterior(posterior_job *job) {
    const mo_family *family = job->family;
    double p[2];
    mo_log_parameter logs[2];
    family->start(job->records, p);
    family->log_parameters(job->records, p, logs);
    job->last_row = (mo_peak){p[1], 1 / sqrt(1 + job->records->failures), 0};
    size_t free_count = 0;
    for (size_t i = 0; i < family->parameter_count; i++) {
        const mo_log_normal prior = mo_prior_in_logs(job->priors[i], &family->parameters[i]);
        job->log_priors[i] = prior;
        job->logs[i] = prior.deviation > 0 ? logs[i].value : prior.mean;
        if (prior.deviation > 0) {
            job->outer = job->inner = i;
            free_count++;
        }
    }
    if (free_count == 2) {
        job->outer = form_parameter(family);
        job->inner = 1 - job->outer;
    }
    return free_count;
}

mopt_status mo_find_posterior(const mo_family *family, const mo_records *r, const mo_prior *priors,
                              mo_posterior *posterior, mo_work work) {
    *posterior = (mo_posterior){0};
    posterior_job job = {family, r, priors, work, .posterior = posterior};
    MO_TAKE(work, job.across, 1);
    MO_TAKE(work, job.along, 1);
    MO_TAKE(work, job.scratch, (size_t)2 * MO_MOST_PEAK_POINTS);
    TRY(mo_report(work, 0));
    const size_t free_count = start_posterior(&job);
    if (r->failures == 0 && !priors[location_parameter(family)].is_set)
        return refuse_undetermined(&job); /* every longer life is likelier still */
    TRY(free_count == 2   ? add_two_free(&job)
        : free_count == 1 ? add_one_free(&job)
                          : add_none_free(&job));
    double total = 0;
    for (size_t i = 0; i < posterior->count; i++)
        total += posterior->nodes[i].weight;
    if (!(total > 0))
        return refuse_impossible(&job);
    for (size_t i = 0; i < posterior->count; i++)
        posterior->nodes[i].weight /= total;
    return MOPT_OK;
}
