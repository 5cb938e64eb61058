/* The grids from which the wider families are searched: see mo_grid_search. */
#ifndef MO_FIT_WIDER_STARTS_H
#define MO_FIT_WIDER_STARTS_H

#include "fit/family.h"

mopt_status mo_add_start(mo_start_list *list, mo_start start, mo_work work);

mopt_status mo_list_offset_starts(const mo_records *r, const double *plain, mo_start_list *list,
                                  mo_work work);
mopt_status mo_list_weak_share_starts(const mo_records *r, const double *plain, mo_start_list *list,
                                      mo_work work);
mopt_status mo_list_two_modes_starts(const mo_records *r, const double *plain, mo_start_list *list,
                                     mo_work work);
mopt_status mo_list_mixture_starts(const mo_records *r, const double *plain, mo_start_list *list,
                                   mo_work work);

#endif
