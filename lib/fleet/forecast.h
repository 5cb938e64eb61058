/* The forecast of a class. */
#ifndef MO_FLEET_FORECAST_H
#define MO_FLEET_FORECAST_H

#include "age/forecast.h"

typedef struct {
    const mopt_age *model;
    double interval;
    size_t assets, periods;
    const double *ages, *ends;
    bool is_class; /* otherwise the one age is the model's current age */
} mo_forecast_request;

typedef struct {
    double *failures, *planned, *costs, *present_values, *downtimes; /* for each period */
    double *first_failure_chances;                                   /* for each asset of a class */
} mo_forecast;

/* forecast_mean.c */

/* Fills arrays of zeros with the weighted mean over the model's possible lives. */
mopt_status mo_forecast_class(const mo_forecast_request *request, const mo_forecast *out,
                              mo_work work);

/* forecast_sum.c */

/* Some of a class's assets, sorted. It serves one life after another. */
typedef struct {
    size_t first;          /* of the assets that it holds; SIZE_MAX before any */
    size_t distinct;       /* ages among them */
    double *ages, *assets; /* ascending, and how many have each */
} mo_age_batch;

mopt_status mo_age_batch_open(mo_age_batch *batch, size_t assets, mo_work work);

/* Checks that the outlook's life reaches each age, and for a class adds `weight` times each asset's
 * chance of failing in the first period. */
mopt_status mo_add_first_failure_chances(const mo_forecast_request *request, mo_outlook *outlook,
                                         double weight, double *chances);

/* The events of all assets up to each period's end, under the life of an outlook just opened. */
mopt_status mo_sum_class_events(const mo_forecast_request *request, mo_outlook *outlook,
                                mo_age_batch *batch, mo_events *by_end);

#endif
