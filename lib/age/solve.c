/* The public solves of an age model: check the call, pick the method, report. */
#include "age/cycles_search.h"
#include "age/formula.h"
#include "age/limits.h"
#include "age/mean_plan.h"
#include "age/report.h"

/* Default tolerances of the rules with jobs. Tighter ones are slower, and most of all where the
 * sums of jobs have no closed form and must be convolved. */
#define CLOSED_SUMS_TOLERANCE 1e-8
#define CONVOLVED_SUMS_TOLERANCE 1e-6

/* Those rules spend their tolerance on the jobs, so their profile is this many times tighter, as
 * far as rounding allows. More would add panels. */
#define PROFILE_MARGIN_WITH_JOBS 100
#define TIGHTEST_PROFILE 1e-13

/* The name of a setting that only AT_TIME can honour, if the model has one. */
static const char *setting_for_at_time(const mopt_age *m) {
    if (mo_has_downtime(&m->costs))
        return "downtime";
    if (m->maximizes_availability)
        return "the availability objective";
    if (mo_age_has_limits(m))
        return "a limit";
    if (mo_has_ownership(&m->ownership))
        return "a running cost or a resale value";
    if (m->allowed)
        return "a list of allowed intervals";
    return m->current_age > 0 ? "a current age" : NULL;
}

static mopt_status check_settings(const mopt_age *m, const mo_rule *rule, mopt_error *err) {
    const char *setting = mo_rule_uses_jobs(rule) ? setting_for_at_time(m) : NULL;
    if (setting)
        return MO_INVALID(err, "%s is set, which only MOPT_RULE_AT_TIME supports", setting);
    if (m->maximizes_availability && m->costs.planned_downtime == 0)
        return MO_INVALID(err, "the availability objective needs a planned downtime above 0");
    if (m->min_availability > 0 && !mo_has_downtime(&m->costs))
        return MO_INVALID(err, "a least availability needs downtime: call mopt_age_set_downtime");
    return MOPT_OK;
}

static mopt_status check_rule(const mopt_age *m, int32_t number, const mo_rule **rule,
                              mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_find_rule(number, rule, err));
    if (mo_rule_uses_jobs(*rule) && mo_life_is_uncertain(m->life))
        return MO_INVALID(err, "the life is uncertain, which only MOPT_RULE_AT_TIME supports");
    if (mo_rule_uses_jobs(*rule) && !m->jobs.cycle && m->jobs.length == 0)
        return MO_INVALID(err, "rule %ld needs working cycles: call mopt_age_set_cycles first",
                          (long)number);
    return check_settings(m, *rule, err);
}

static double tolerance_of_rule(const mopt_age *m, const mo_rule *rule) {
    if (m->tolerance > 0)
        return m->tolerance;
    if (!mo_rule_uses_jobs(rule))
        return MO_DEFAULT_TOLERANCE;
    return !m->jobs.cycle || mo_life_has_closed_sums(m->jobs.cycle) ? CLOSED_SUMS_TOLERANCE
                                                                    : CONVOLVED_SUMS_TOLERANCE;
}

static mopt_status open_profile_for(mo_profile *profile, const mopt_age *m, const mo_rule *rule,
                                    double discount, mo_work work) {
    const double tolerance = tolerance_of_rule(m, rule);
    const mo_profile_options options = {
        .life = m->life,
        .renews = m->renews,
        .discount = discount,
        .failure_downtime = m->costs.failure_downtime,
        .cost_ratio = m->costs.planned / m->costs.failure,
        .tolerance = tolerance,
        .own_tolerance = mo_rule_uses_jobs(rule)
                             ? mo_max(tolerance / PROFILE_MARGIN_WITH_JOBS, TIGHTEST_PROFILE)
                             : tolerance};
    return mo_profile_open(profile, &options, work);
}

/* Checks what the rule reads, and lifts the limit that it does not. */
static mopt_status read_policy(const mo_rule *rule, mo_age_policy *policy, mopt_error *err) {
    policy->interval = rule->has_interval ? policy->interval : INFINITY;
    policy->count = rule->has_count ? policy->count : INFINITY;
    if (!(policy->interval > 0 || (policy->interval == 0 && rule->finishes_job)))
        return MO_INVALID(err, "interval is %g, but must be %s", policy->interval,
                          rule->finishes_job ? "0 or more" : "positive");
    if (!(policy->count >= 1 && policy->count == floor(policy->count)))
        return MO_INVALID(err, "count is %.15g, but must be a whole number from 1, or infinity",
                          policy->count);
    return MOPT_OK;
}

/* What pricing a rule's policies takes. It must not be moved once open. */
typedef struct {
    const mo_rule *rule;
    mo_profile profile;
    mo_pricing pricing;
    mo_cycles cycles;
} pricer;

static mopt_status open_pricer(pricer *p, const mopt_age *m, const mo_rule *rule, double discount,
                               mo_age_policy greatest, mo_work work) {
    p->rule = rule;
    TRY(open_profile_for(&p->profile, m, rule, discount, work));
    p->pricing = mo_pricing_of(&p->profile, m->costs, NULL);
    return mo_rule_uses_jobs(rule)
               ? mo_cycles_open(&p->cycles, &p->pricing, m->jobs, p->profile.tolerance, greatest)
               : MOPT_OK;
}

static mopt_status price_policy(pricer *p, mo_age_policy policy, mo_age_plan *plan) {
    return mo_rule_uses_jobs(p->rule) ? mo_cycles_evaluate(&p->cycles, p->rule, policy, plan)
                                      : mo_at_time_evaluate(&p->pricing, policy.interval, plan);
}

/* Costs are discounted, but the failures, length and availability that go with them are not. */
static mopt_status report_plan(mo_age_terms terms, const mo_rule *rule, mo_age_plan *plan,
                               mopt_result *result, mo_work work) {
    if (terms.model->discount > 0) {
        const mo_age_policy policy = {plan->interval, plan->count};
        pricer p;
        mo_age_plan undiscounted;
        mopt_status status = open_pricer(&p, terms.model, rule, 0, policy, work);
        if (status == MOPT_OK)
            status = price_policy(&p, policy, &undiscounted);
        if (!mo_is_incomputable(status))
            TRY(status);
        const bool is_known =
            status == MOPT_OK && mo_is_within(undiscounted.cost, p.profile.tolerance);
        plan->failures = is_known ? undiscounted.failures : NAN;
        plan->length = is_known ? undiscounted.length : NAN;
        plan->availability = is_known ? undiscounted.availability : NAN;
    }
    return mo_report_age_plan(terms, rule, plan, result, work);
}

static bool is_solved_by_prospects(const mopt_age *m) {
    return mo_life_is_uncertain(m->life) || mo_has_ownership(&m->ownership);
}

static mopt_status report_prospects(mo_mean_model *mean, const mo_rule *rule, double interval,
                                    mopt_result *result) {
    const mo_prospects *p = &mean->money;
    if (mo_life_is_uncertain(p->model.life))
        return mo_report_mean_plan(mean, interval, result);
    mo_age_plan plan;
    TRY(mo_prospect_plan(p->all, interval, &plan, NULL));
    return report_plan(mo_terms_of(&p->model, &p->all->pricing), rule, &plan, result, p->work);
}

static mopt_status evaluate_mean(const mopt_age *m, const mo_rule *rule, double interval,
                                 mopt_result *result, mo_work work) {
    mo_mean_model mean;
    TRY(mo_mean_model_open(&mean, m, work));
    if (mo_age_has_limits(m)) {
        int32_t broken;
        TRY(mo_broken_mean_limit(&mean, interval, &broken));
        mo_result_set(result, MOPT_KEY_BINDING_LIMIT, broken);
    }
    return report_prospects(&mean, rule, interval, result);
}

static mopt_status evaluate_age(const mopt_age *m, int32_t number, double interval, double count,
                                mopt_result *result, mo_work work) {
    const mo_rule *rule;
    TRY(check_rule(m, number, &rule, work.err));
    mo_age_policy policy = {interval, count};
    TRY(read_policy(rule, &policy, work.err));
    if (is_solved_by_prospects(m))
        return evaluate_mean(m, rule, interval, result, work);
    pricer p;
    TRY(open_pricer(&p, m, rule, m->discount, policy, work));
    mo_age_plan plan;
    TRY(price_policy(&p, policy, &plan));
    if (mo_age_has_limits(m)) {
        int32_t broken;
        TRY(mo_broken_limit(m, &p.profile, &plan, &broken));
        mo_result_set(result, MOPT_KEY_BINDING_LIMIT, broken);
    }
    return report_plan(mo_terms_of(m, &p.pricing), rule, &plan, result, work);
}

mopt_status mopt_age_evaluate(const mopt_age *m, int32_t rule, double interval, double count,
                              mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, evaluate_age(m, rule, interval, count, result, work), err);
}

/* The policy at one point of a cost curve; without an interval, the curve runs over the count. */
static mopt_status read_point(const mo_rule *rule, double x, double given_count,
                              mo_age_policy *policy, mopt_error *err) {
    policy->interval = x;
    policy->count = rule->has_interval ? given_count : x;
    return read_policy(rule, policy, err);
}

/* Each interval gives way to its cost rate. */
static mopt_status trace_mean_curve(const mopt_age *m, size_t n, double *points,
                                    mopt_result *result, mo_work work) {
    mo_prospects prospects;
    mo_estimate cost;
    TRY(mo_prospects_open(&prospects, m, work));
    for (size_t i = 0; i < n; i++) {
        TRY(mo_mean_cost(&prospects, points[i], &cost));
        TRY(mo_need_accurate_cost(mo_cost_magnitude(cost), prospects.tolerance, work.err));
        points[i] = cost.value;
    }
    mo_result_set_array(result, MOPT_KEY_COST_RATES, n, points);
    TRY(mo_mean_cost(&prospects, INFINITY, &cost));
    if (mo_is_within(cost, prospects.tolerance))
        mo_result_set(result, MOPT_KEY_BASELINE_COST_RATE, cost.value);
    return MOPT_OK;
}

static mopt_status trace_curve(const mopt_age *m, int32_t number, size_t n, const double *intervals,
                               double given_count, mopt_result *result, mo_work work) {
    const mo_rule *rule;
    TRY(check_rule(m, number, &rule, work.err));
    TRY(mo_need_at_most(n, MO_LONGEST_ARRAY, "n", work.err));
    TRY(mo_need_all(n, intervals,
                    rule->finishes_job ? MO_NONNEGATIVE_OR_INFINITE : MO_POSITIVE_OR_INFINITE,
                    "intervals", work.err));
    double *costs;
    MO_ASSIGN(costs, mo_take_copy(work, n, sizeof *costs, intervals, n));
    if (is_solved_by_prospects(m))
        return trace_mean_curve(m, n, costs, result, work);
    double greatest = 1;
    for (size_t i = 0; i < n; i++)
        greatest = i == 0 ? costs[i] : mo_max(greatest, costs[i]);
    mo_age_policy policy;
    TRY(read_point(rule, greatest, given_count, &policy, work.err));
    pricer p;
    TRY(open_pricer(&p, m, rule, m->discount, policy, work));
    for (size_t i = 0; i < n; i++) {
        mo_age_plan plan;
        TRY(mo_poll(work));
        TRY(read_point(rule, costs[i], given_count, &policy, work.err));
        TRY(price_policy(&p, policy, &plan));
        TRY(mo_need_accurate_cost(plan.cost, p.profile.tolerance, work.err));
        costs[i] = plan.cost.value;
    }
    mo_result_set_array(result, MOPT_KEY_COST_RATES, n, costs);
    if (mo_is_within(p.pricing.never.cost, p.profile.tolerance))
        mo_result_set(result, MOPT_KEY_BASELINE_COST_RATE, p.pricing.never.cost.value);
    return MOPT_OK;
}

mopt_status mopt_age_cost_curve(const mopt_age *m, int32_t rule, size_t n, const double *intervals,
                                double count, mopt_result *result, mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, trace_curve(m, rule, n, intervals, count, result, work), err);
}

static mopt_status report_band(const mopt_age *m, mo_profile *profile, const mo_ranges *allowed,
                               const mo_age_plan *best, mopt_result *result) {
    mo_range band;
    const mo_pricing confined =
        mo_pricing_of(profile, m->costs, mo_age_has_limits(m) ? allowed : NULL);
    TRY(m->allowed ? mo_listed_band(m, &confined, best, &band)
                   : mo_at_time_band(&confined, best, m->band, &band));
    mo_result_set(result, MOPT_KEY_INTERVAL_LOW, band.low);
    mo_result_set(result, MOPT_KEY_INTERVAL_HIGH, band.high);
    return MOPT_OK;
}

static mopt_status optimize_mean(const mopt_age *m, const mo_rule *rule, mopt_result *result,
                                 mo_work work) {
    mo_mean_model mean;
    double interval = NAN;
    TRY(mo_mean_model_open(&mean, m, work));
    TRY(mo_choose_mean_plan(&mean, result, &interval));
    return report_prospects(&mean, rule, interval, result);
}

static mopt_status optimize_at_time(const mopt_age *m, const mo_rule *rule, mopt_result *result,
                                    mo_work work) {
    if (m->band > 0 && m->maximizes_availability)
        return MO_INVALID(work.err,
                          "a band is not supported together with the availability objective");
    if (is_solved_by_prospects(m))
        return optimize_mean(m, rule, result, work);
    mo_age_plan best;
    mo_estimate baseline;
    const double tolerance = tolerance_of_rule(m, rule);
    const bool solved = mo_formula_optimum(NULL, m, &best, &baseline);
    if (solved && m->band == 0)
        return mo_report_age_plan((mo_age_terms){m, tolerance, baseline}, rule, &best, result,
                                  work);
    mo_profile profile;
    mo_ranges allowed;
    TRY(open_profile_for(&profile, m, rule, m->discount, work));
    const mo_pricing pricing = mo_pricing_of(&profile, m->costs, NULL);
    if (!solved) {
        int32_t binding;
        TRY(mo_at_time_choose(m, &pricing, &allowed, &best, &binding));
        if (mo_age_has_limits(m))
            mo_result_set(result, MOPT_KEY_BINDING_LIMIT, binding);
    }
    if (m->band > 0)
        TRY(report_band(m, &profile, &allowed, &best, result));
    return report_plan(mo_terms_of(m, &pricing), rule, &best, result, work);
}

mopt_status mo_age_optimize(const mopt_age *m, int32_t number, mopt_result *result, mo_work work) {
    const mo_rule *rule;
    TRY(check_rule(m, number, &rule, work.err));
    if (!mo_rule_uses_jobs(rule))
        return optimize_at_time(m, rule, result, work);
    if (m->band > 0)
        return MO_INVALID(work.err, "a band is set, which only MOPT_RULE_AT_TIME can report");
    mo_profile profile;
    TRY(open_profile_for(&profile, m, rule, m->discount, work));
    const mo_pricing pricing = mo_pricing_of(&profile, m->costs, NULL);
    mo_age_plan best;
    TRY(mo_cycles_optimize(&pricing, m->jobs, rule, &best));
    return report_plan(mo_terms_of(m, &pricing), rule, &best, result, work);
}

mopt_status mopt_age_optimize(const mopt_age *m, int32_t rule, mopt_result *result,
                              mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, mo_age_optimize(m, rule, result, work), err);
}

static mopt_status find_break_even(const mopt_age *m, int32_t number, mopt_result *result,
                                   mo_work work) {
    const mo_rule *rule;
    TRY(check_rule(m, number, &rule, work.err));
    if (!rule->breaks_even)
        return MO_INVALID(work.err,
                          "rule is %ld, but must be MOPT_RULE_AT_COUNT or MOPT_RULE_OVERTIME",
                          (long)number);
    mo_profile profile;
    TRY(open_profile_for(&profile, m, rule, m->discount, work));
    const mo_pricing pricing = mo_pricing_of(&profile, m->costs, NULL);
    mo_age_plan tie;
    double cost;
    TRY(mo_cycles_break_even(&pricing, m->jobs, rule, &tie, &cost));
    mo_result_set(result, MOPT_KEY_BREAK_EVEN_COST, cost);
    return report_plan(mo_terms_of(m, &pricing), rule, &tie, result, work);
}

mopt_status mopt_age_break_even(const mopt_age *m, int32_t rule, mopt_result *result,
                                mopt_error *err) {
    mo_work work;
    TRY(mo_result_begin(result, err, &work));
    return mo_result_end(result, find_break_even(m, rule, result, work), err);
}
