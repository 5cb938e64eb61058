#include "inspect/process.h"

/* Below these shares of their size, the two curves are held to an absolute error: smaller floors
 * take more pieces. Few failures must still be accurate, so the delay's is the lower. */
#define ARRIVED_FLOOR 1e-2
#define FAILED_FLOOR 1e-5
/* These keep products of counts and costs from overflow and underflow. */
#define MOST_DEFECTS 1e100
#define MOST_REPAIR_COST 1e300
#define LEAST_CURVE_FLOOR 1e-200
/* The rate only serves second derivatives. It may be infinite at 0, so it is read no earlier than
 * this share of the horizon. */
#define RATE_TOLERANCE 1e-5
#define EARLIEST_RATE 1e-6
/* A smaller chance of being missed changes no digit of a count. */
#define LEAST_MISS_COUNTED 1e-20

typedef struct {
    mo_process *process;
    mo_view *view;
    double floor;
    double worst_error;
} sampler;

static mopt_status fill_from_life(void *context, const double *t, double *values, double *allowed) {
    sampler *job = context;
    const bool is_delay = job->view == &job->process->delay;
    mo_sample samples[MO_NODES];
    TRY(mo_view_sample(job->view, MO_NODES, t, samples));
    for (int j = 0; j < MO_NODES; j++)
        values[j] = is_delay ? -expm1(-samples[j].total) : samples[j].total;
    const mo_sample middle = samples[MO_DEGREE / 2];
    const double own = mo_sample_own_error(t[MO_DEGREE / 2], middle);
    job->worst_error = mo_max(own / (middle.total + job->floor), job->worst_error);
    *allowed = job->process->model->tolerance / MO_CURVES_PER_TOLERANCE * (values[0] + job->floor);
    return MOPT_OK;
}

static mopt_status next_sampled_break(void *context, double from, double *to) {
    return mo_view_next_break(((const sampler *)context)->view, from, to);
}

/* `floor` is a share of the life's H at the horizon, or of 1 if that is less. */
static mopt_status tabulate_life(mo_process *process, mo_view *view, double floor,
                                 mo_curve *curve) {
    const double horizon = process->model->horizon;
    mo_sample last;
    TRY(mo_view_sample(view, 1, &horizon, &last));
    const double size = view == &process->delay ? mo_min(last.total, 1) : last.total;
    if (!(size < MOST_DEFECTS))
        return MO_OVER_LIMIT(process->work.err, "%g defects are expected within the horizon", size);
    sampler job = {process, view, mo_max(floor * size, LEAST_CURVE_FLOOR), 0};
    const mo_curve_source source = {&job, fill_from_life, next_sampled_break};
    TRY(mo_curve_extend(curve, &source, horizon, process->work));
    process->error += job.worst_error;
    return MOPT_OK;
}

mopt_status mo_process_open(mo_process *process, const mopt_inspect *m, mo_work work) {
    *process = (mo_process){.model = m, .work = work, .error = m->tolerance / 4};
    TRY(mo_view_open(&process->defects, m->defects, MO_FOR_HAZARD, m->tolerance / 4, work));
    TRY(mo_view_open(&process->delay, m->delay, MO_FOR_SURVIVAL, m->tolerance / 4, work));
    TRY(tabulate_life(process, &process->defects, ARRIVED_FLOOR, &process->arrived));
    return tabulate_life(process, &process->delay, FAILED_FLOOR, &process->failed);
}

static mopt_status fill_rate(void *context, const double *t, double *values, double *allowed) {
    const mo_curve *arrived = context;
    for (int j = 0; j < MO_NODES; j++)
        values[j] = mo_curve_slope_at(arrived, mo_max(t[j], EARLIEST_RATE * arrived->end));
    *allowed = RATE_TOLERANCE * (fabs(values[0]) + arrived->after / arrived->end);
    return MOPT_OK;
}

static mopt_status next_rate_break(void *context, double from, double *to) {
    const mo_curve *arrived = context;
    *to = mo_min(*to, arrived->pieces[mo_curve_find(arrived, from)].end);
    return MOPT_OK;
}

mopt_status mo_process_tabulate_rate(mo_process *process) {
    const mo_curve_source source = {&process->arrived, fill_rate, next_rate_break};
    return mo_curve_extend(&process->rate, &source, process->arrived.end, process->work);
}

/* The defects of gap k that have failed by time x. */
static double failed_by(const mo_process *process, const double *times, size_t k, double x) {
    return mo_curve_integral(&process->failed, x, -1, &process->arrived, times[k - 1], times[k]);
}

/* Each gap's defects are followed from one inspection to the next. Failures are summed from the
 * chances of failing, not as what is left of the other fates, so that few of them stay accurate. */
mopt_status mo_count_fates(const mo_process *process, const mo_schedule *schedule, mo_fates *out) {
    const double *times = schedule->times;
    const double detection = process->model->detection;
    const size_t last = schedule->count + 1;
    mo_fates fates = {0, 0, 0, 0};
    for (size_t k = 1; k <= last; k++) {
        TRY(mo_poll(process->work));
        const double arrived = mo_curve_integral(&(mo_curve){.before = 1, .after = 1}, 0, 1,
                                                 &process->arrived, times[k - 1], times[k]);
        double missed = 1; /* by every inspection so far */
        for (size_t j = k; missed > LEAST_MISS_COUNTED; j++) {
            if (mo_curve_at(&process->failed, times[j] - times[k]) >= 1) {
                fates.undetected += missed * arrived;
                break;
            }
            const double failed = mo_clamp(failed_by(process, times, k, times[j]), 0, arrived);
            if (j == last) {
                fates.undetected += missed * failed;
                fates.open += missed * (arrived - failed);
                break;
            }
            const double by_repair = schedule->wait > 0
                                         ? failed_by(process, times, k, times[j] + schedule->wait)
                                         : failed;
            fates.undetected += missed * detection * failed;
            fates.deferred += missed * detection * (mo_clamp(by_repair, failed, arrived) - failed);
            fates.repaired += missed * detection * (arrived - mo_clamp(by_repair, failed, arrived));
            missed *= 1 - detection;
        }
    }
    *out = fates;
    return MOPT_OK;
}

mopt_status mo_repair_costs(const mopt_inspect *m, size_t n, const double *waits, double *costs,
                            mo_work work) {
    for (size_t i = 0; i < n; i++)
        costs[i] = m->repair_cost;
    if (!m->repair_curve.at)
        return MOPT_OK;
    TRY(mo_call_curve(work.host, m->repair_curve.at, m->repair_curve.user, "repair cost", n, waits,
                      costs, work.err));
    for (size_t i = 0; i < n; i++)
        if (costs[i] > MOST_REPAIR_COST)
            return MO_FAIL(work.err, MOPT_ERROR_CALLBACK_FAILED,
                           "the repair cost callback gave %g at t = %g, but must be finite",
                           costs[i], waits[i]);
    return MOPT_OK;
}
