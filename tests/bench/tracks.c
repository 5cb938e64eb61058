#include "bench/tracks.h"

#include <math.h>

Track rail_track(void) {
    return (Track){.defects = {1.6, 1000},
                   .delay = {1, 200},
                   .horizon = 5000,
                   .detection = 0.8,
                   .renewal_cost = 5000,
                   .inspection_cost = 40,
                   .failure_cost = 1000,
                   .repair = {200, 800, 0.05}};
}

Track weibull_delay_track(void) {
    Track track = rail_track();
    track.delay = (Weibull){2, 450};
    track.horizon = 4000;
    track.inspection_cost = 100;
    return track;
}

Track long_track(void) {
    return (Track){.defects = {1.6, 1000},
                   .delay = {1.5, 180},
                   .horizon = 10950,
                   .detection = 0.5,
                   .inspection_cost = 500,
                   .failure_cost = 1e5,
                   .repair = {3000, 0, 0}};
}

double repair_cost_after(const RepairCost *cost, double wait) {
    return cost->least + cost->urgent * exp(-cost->decay * wait);
}
