/* The defects that arrive in a gap from a to b and are still sound at time x number
 *
 *     Q(a, b, x) = the integral from a to b of rate(u) W(x - u) du,
 *
 * where W is the chance that a defect outlasts an age, and g = -W' the density of the delay. The
 * repairs are a sum of such terms, one for each gap and each later inspection, with x the time of
 * that inspection's repair, weighted by the chance that it is the first to find the defect. The
 * open defects are a like sum with x at the horizon. So all slopes follow from three:
 *
 *     dQ/db = rate(b) W(x - b)
 *     dQ/da = -rate(a) W(x - a)
 *     dQ/dx = -(the integral of rate(u) g(x - u) du)
 *
 * The second derivative by x is integrated by parts, which needs the slope of the rate and not
 * that of g. */
#include "inspect/slopes.h"

/* Defects are followed until their chance of being missed and sound is this share of the failures
 * allowed, or of the least share below. Smaller is more exact, and slower. */
#define NEGLIGIBLE_MISS 1e-11
#define LEAST_SHARE_ALLOWED 1e-8
/* In a term of less weight the rate counts as linear, which saves an integral. */
#define LEAST_CURVED_WEIGHT 0.01
/* g may be infinite at 0, where its terms cancel but for rounding. It is read no earlier than this
 * share of a gap. */
#define EARLIEST_DENSITY 1e-6

typedef struct {
    double survival, density; /* W and g */
} delay_point;

mopt_status mo_slopes_open(mo_slopes *slopes, const mo_process *process, size_t count,
                           mo_work work) {
    const mopt_inspect *m = process->model;
    const double share_allowed =
        mo_clamp(mo_most_failures(m) / process->arrived.after, LEAST_SHARE_ALLOWED, 1);
    slopes->negligible = NEGLIGIBLE_MISS * share_allowed;
    const double reach = log(slopes->negligible) / log1p(-m->detection);
    slopes->band = (size_t)mo_clamp(reach + 2, 1, MO_WIDEST_BAND);
    MO_TAKE(work, slopes->repaired_slope, count + 1);
    MO_TAKE(work, slopes->open_slope, count + 1);
    MO_TAKE(work, slopes->repaired_second, count * (slopes->band + 1));
    MO_TAKE(work, slopes->wait_second, count + 1);
    MO_TAKE(work, slopes->open_second, count + 1);
    MO_TAKE(work, slopes->rates, count + 2);
    MO_TAKE(work, slopes->arrived, count + 2);
    return MOPT_OK;
}

static void start_measuring(mo_slopes *s, const mo_process *process, const mo_schedule *schedule) {
    const double *times = schedule->times;
    const size_t n = schedule->count;
    s->repaired = s->open = 0;
    for (size_t i = 0; i <= n; i++)
        s->repaired_slope[i] = s->open_slope[i] = s->wait_second[i] = s->open_second[i] = 0;
    for (size_t i = 0; i < n * (s->band + 1); i++)
        s->repaired_second[i] = 0;
    double before = 0;
    for (size_t k = 1; k <= n + 1; k++) {
        const double total = mo_curve_at(&process->arrived, times[k]);
        s->arrived[k] = total - before;
        before = total;
        s->rates[k] = (mo_defect_rate){mo_curve_slope_at(&process->arrived, times[k]),
                                       mo_curve_second_derivative_at(&process->arrived, times[k])};
    }
    s->rates[0] = (mo_defect_rate){process->rate.before, 0};
}

static delay_point delay_at(const mo_process *process, double age, double gap) {
    return (delay_point){1 - mo_curve_at(&process->failed, age),
                         mo_curve_slope_at(&process->failed, mo_max(age, EARLIEST_DENSITY * gap))};
}

/* Adds the terms that move time k, an end of a gap, in a count at inspection j's repair. */
static void add_repaired_end(mo_slopes *s, size_t j, size_t k, double weight, delay_point delay) {
    if (k == 0)
        return;
    const mo_defect_rate rate = s->rates[k];
    const double with_x = -weight * rate.value * delay.density;
    s->repaired_slope[k - 1] += weight * rate.value * delay.survival;
    s->repaired_second[(k - 1) * (s->band + 1)] += weight * rate.slope * delay.survival - with_x;
    s->wait_second[k - 1] += with_x;
    if (j - k <= s->band)
        s->repaired_second[(j - 1) * (s->band + 1) + j - k] += j == k ? 2 * with_x : with_x;
}

static void measure_repairs_of(mo_slopes *s, const mo_process *process, const mo_schedule *schedule,
                               size_t j) {
    const double *times = schedule->times;
    const double x = times[j] + schedule->wait;
    const double detection = process->model->detection;
    double by_x = 0;
    double by_x_twice = 0;
    double weight = detection;
    delay_point late = delay_at(process, schedule->wait, times[j] - times[j - 1]);
    for (size_t k = j; k > 0 && weight * late.survival > s->negligible * detection; k--) {
        const delay_point early = delay_at(process, x - times[k - 1], 0);
        const mo_value_and_slope failed = mo_curve_integral_and_slope(
            &process->failed, x, &process->arrived, times[k - 1], times[k]);
        s->repaired += weight * (s->arrived[k] - failed.value);
        by_x -= weight * failed.slope;
        const double fall = late.survival - early.survival;
        const double by_parts =
            weight * fall > LEAST_CURVED_WEIGHT * detection || k == 1
                ? mo_curve_integral_and_slope(&process->failed, x, &process->rate, times[k - 1],
                                              times[k])
                      .slope
                : (s->rates[k].value - s->rates[k - 1].value) / (times[k] - times[k - 1]) * fall;
        by_x_twice -= weight * (s->rates[k - 1].value * early.density -
                                s->rates[k].value * late.density + by_parts);
        add_repaired_end(s, j, k, weight, late);
        add_repaired_end(s, j, k - 1, -weight, early);
        weight *= 1 - detection;
        late = early;
    }
    s->repaired_slope[j - 1] += by_x;
    s->repaired_slope[schedule->count] += by_x;
    s->repaired_second[(j - 1) * (s->band + 1)] += by_x_twice;
    s->wait_second[j - 1] += by_x_twice;
    s->wait_second[schedule->count] += by_x_twice;
}

static void measure_open(mo_slopes *s, const mo_process *process, const mo_schedule *schedule) {
    const double *times = schedule->times;
    const double horizon = times[schedule->count + 1];
    const double detection = process->model->detection;
    double weight = 1;
    for (size_t k = schedule->count + 1; k > 0 && weight > s->negligible; k--) {
        s->open +=
            weight * (s->arrived[k] - mo_curve_integral(&process->failed, horizon, -1,
                                                        &process->arrived, times[k - 1], times[k]));
        if (k == 1)
            break;
        /* Moving the gap's start hands defects to the gap before, which has one more inspection. */
        const mo_defect_rate rate = s->rates[k - 1];
        const delay_point delay = delay_at(process, horizon - times[k - 1], 0);
        s->open_slope[k - 2] = -weight * detection * rate.value * delay.survival;
        s->open_second[k - 2] =
            -weight * detection * (rate.slope * delay.survival + rate.value * delay.density);
        weight *= delay.survival > 0 ? 1 - detection : 0;
    }
}

mopt_status mo_slopes_measure(mo_slopes *slopes, const mo_process *process,
                              const mo_schedule *schedule) {
    start_measuring(slopes, process, schedule);
    for (size_t j = 1; j <= schedule->count; j++) {
        TRY(mo_poll(process->work));
        measure_repairs_of(slopes, process, schedule, j);
    }
    measure_open(slopes, process, schedule);
    return MOPT_OK;
}
