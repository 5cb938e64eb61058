/* Both counts are sums of Q(a, b, x), the integral of rate(u) W(x - u) over a gap from a to b,
 * where W = 1 - G. With g the slope of G: dQ/db = rate(b) W(x - b)    dQ/da = -rate(a) W(x - a)
 * dQ/dx = -integral of rate(u) g(x - u) The second derivative by x comes by parts; in a gap of
 * little weight the rate counts as linear.
 */
#include "inspect/slopes.h"

mopt_status mo_slopes_open(mo_slopes *slopes, const mo_process *process, size_t count,
                           mo_work work) {
    const mopt_inspect *m = process->model;
    const double share_allowed = mo_clamp(mo_most_failures(m) / process->arrived.after, 1e-8, 1);
    slopes->negligible = 1e-11 * share_allowed;
    const double reach = log(slopes->negligible) / log1p(-m->detection);
    slopes->band = (size_t)mo_clamp(reach + 2, 1, MO_WIDEST_BAND);
    MO_TAKE(work, slopes->repaired_slope, count + 1);
    MO_TAKE(work, slopes->open_slope, count + 1);
    MO_TAKE(work, slopes->repaired_bend, count * (slopes->band + 1));
    MO_TAKE(work, slopes->wait_bend, count + 1);
    MO_TAKE(work, slopes->open_bend, count + 1);
    MO_TAKE(work, slopes->rates, count + 2);
    MO_TAKE(work, slopes->arrived, count + 2);
    return MOPT_OK;
}

static void start_measuring(mo_slopes *s, const mo_process *process, const mo_schedule *schedule) {
    const double *times = schedule->times;
    const size_t n = schedule->count;
    s->repaired = s->open = 0;
    for (size_t i = 0; i <= n; i++)
        s->repaired_slope[i] = s->open_slope[i] = s->wait_bend[i] = s->open_bend[i] = 0;
    for (size_t i = 0; i < n * (s->band + 1); i++)
        s->repaired_bend[i] = 0;
    double before = 0;
    for (size_t k = 1; k <= n + 1; k++) {
        const double total = mo_curve_at(&process->arrived, times[k]);
        s->arrived[k] = total - before;
        before = total;
        s->rates[k] = (mo_xy){mo_curve_slope_at(&process->arrived, times[k]),
                              mo_curve_bend_at(&process->arrived, times[k])};
    }
    s->rates[0] = (mo_xy){process->rate.before, 0};
}

/* W and g at an age. g may be infinite at 0, where its terms cancel but for rounding. */
static mo_xy delay_at(const mo_process *process, double age, double gap) {
    return (mo_xy){1 - mo_curve_at(&process->failed, age),
                   mo_curve_slope_at(&process->failed, mo_max(age, 1e-6 * gap))};
}

/* Adds the terms that move time k, an end of a gap, in a count at inspection j's repair. */
static void add_repaired_end(mo_slopes *s, size_t j, size_t k, double weight, mo_xy delay) {
    if (k == 0)
        return;
    const mo_xy rate = s->rates[k];
    const double with_x = -weight * rate.x * delay.y;
    s->repaired_slope[k - 1] += weight * rate.x * delay.x;
    s->repaired_bend[(k - 1) * (s->band + 1)] += weight * rate.y * delay.x - with_x;
    s->wait_bend[k - 1] += with_x;
    if (j - k <= s->band)
        s->repaired_bend[(j - 1) * (s->band + 1) + j - k] += j == k ? 2 * with_x : with_x;
}

static void measure_repairs_of(mo_slopes *s, const mo_process *process, const mo_schedule *schedule,
                               size_t j) {
    const double *times = schedule->times;
    const double x = times[j] + schedule->wait;
    const double detection = process->model->detection;
    double by_x = 0;
    double by_x_twice = 0;
    double weight = detection;
    mo_xy late = delay_at(process, schedule->wait, times[j] - times[j - 1]);
    for (size_t k = j; k > 0 && weight * late.x > s->negligible * detection; k--) {
        const mo_xy early = delay_at(process, x - times[k - 1], 0);
        const mo_xy failed = mo_curve_integral_and_slope(&process->failed, x, &process->arrived,
                                                         times[k - 1], times[k]);
        s->repaired += weight * (s->arrived[k] - failed.x);
        by_x -= weight * failed.y;
        const double fall = late.x - early.x;
        const double by_parts =
            weight * fall > 0.01 * detection || k == 1
                ? mo_curve_integral_and_slope(&process->failed, x, &process->rate, times[k - 1],
                                              times[k])
                      .y
                : (s->rates[k].x - s->rates[k - 1].x) / (times[k] - times[k - 1]) * fall;
        by_x_twice -= weight * (s->rates[k - 1].x * early.y - s->rates[k].x * late.y + by_parts);
        add_repaired_end(s, j, k, weight, late);
        add_repaired_end(s, j, k - 1, -weight, early);
        weight *= 1 - detection;
        late = early;
    }
    s->repaired_slope[j - 1] += by_x;
    s->repaired_slope[schedule->count] += by_x;
    s->repaired_bend[(j - 1) * (s->band + 1)] += by_x_twice;
    s->wait_bend[j - 1] += by_x_twice;
    s->wait_bend[schedule->count] += by_x_twice;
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
        const mo_xy rate = s->rates[k - 1];
        const mo_xy delay = delay_at(process, horizon - times[k - 1], 0);
        s->open_slope[k - 2] = -weight * detection * rate.x * delay.x;
        s->open_bend[k - 2] = -weight * detection * (rate.y * delay.x + rate.x * delay.y);
        weight *= delay.x > 0 ? 1 - detection : 0;
    }
}

void mo_slopes_measure(mo_slopes *slopes, const mo_process *process, const mo_schedule *schedule) {
    start_measuring(slopes, process, schedule);
    for (size_t j = 1; j <= schedule->count; j++)
        measure_repairs_of(slopes, process, schedule, j);
    measure_open(slopes, process, schedule);
}
