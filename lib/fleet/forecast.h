/* The forecast of a class under one life. */
#ifndef MO_FLEET_FORECAST_H
#define MO_FLEET_FORECAST_H

#include "age/model.h"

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

/* Adds `weight` times the forecast under this life, which stands in for the model's. */
mopt_status mo_add_forecast(const mo_forecast_request *request, const mopt_life *life,
                            double weight, const mo_forecast *sum, mo_work work);

#endif
