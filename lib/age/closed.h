/* A profile from closed forms, for a solve that reads many lives at a few ages each. */
#ifndef MO_AGE_CLOSED_H
#define MO_AGE_CLOSED_H

#include "age/profile.h"

bool mo_has_closed_profile(const mo_profile_options *options);

/* Such a profile has no mesh: it can be priced and read by mo_closed_profile_at, but not walked. */
mopt_status mo_closed_profile_open(mo_profile *profile, const mo_profile_options *options,
                                   mo_work work);

/* For a finite t > 0. */
mopt_status mo_closed_profile_at(mo_profile *profile, double t, mo_moment *moment);

/* Reads a profile of either kind. */
static inline mopt_status mo_any_profile_at(mo_profile *profile, double t, mo_moment *moment) {
    return profile->mesh ? mo_profile_at(profile, t, moment)
                         : mo_closed_profile_at(profile, t, moment);
}

#endif
