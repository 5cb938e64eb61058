# What the Hazard examples should print, by brute force: the cost rate of age replacement,
# (planned R(T) + failure (1 - R(T))) / (integral of R to T), at every hundredth of a day.
function survival(t) {
    return exp(-1e-4 * t - wear * t * t * t / 3)
}

BEGIN {
    step = 0.01
    for (i = 1; survival(i * step) > 1e-12; i++) {
        t = i * step
        uptime += step * survival(t - step / 2)
        rate = (failure + (planned - failure) * survival(t)) / uptime
        if (i == 1 || rate < best) {
            best = rate
            age = t
        }
    }
    if (best > (1 - 1e-9) * failure / uptime)
        printf "never replace: %.6f a day\n", failure / uptime
    else
        printf "replace at age %.2f: %.6f a day\n", age, best
}
