"""The header's functions, declared to ctypes."""

import ctypes
from ctypes import POINTER, c_char_p, c_double, c_int32, c_size_t, c_void_p
from typing import Any

# The functions that return a status, by their arguments before `err`:
# d is a double, i an int32_t, n a size_t and p any pointer.
ARGUMENT_TYPES: dict[str, Any] = {"d": c_double, "i": c_int32, "n": c_size_t, "p": c_void_p}
SIGNATURES = {
    "result_new": "p",
    "result_set_progress": "ppp",
    "life_exponential": "dp",
    "life_weibull": "ddp",
    "life_gamma": "ddp",
    "life_lognormal": "ddp",
    "life_loglogistic": "ddp",
    "life_gompertz": "ddp",
    "life_piecewise": "nppp",
    "life_shifted": "pdp",
    "life_k_of_n": "nnpp",
    "life_mixture": "nppp",
    "life_from_hazard": "ppppp",
    "life_with_breaks": "pnpp",
    "life_hazard": "pnpp",
    "life_cumulative_hazard": "pnpp",
    "life_survival": "pnpp",
    "life_quantile": "pnpp",
    "life_renewals": "pnpp",
    "life_mean": "pp",
    "life_ask": "pinppp",
    "life_fit": "inpppppp",
    "life_fit_repairs": "npnpppp",
    "kaplan_meier": "nppppp",
    "turnbull": "nppppp",
    "life_uncertain": "nppp",
    "fit_new": "inppppp",
    "fit_set_prior": "pndd",
    "fit_set_covariates": "pnp",
    "fit_solve": "ppp",
    "fit_lives": "pnppp",
    "fit_posterior": "ppp",
    "fit_parameter_bounds": "pndip",
    "fit_quantile_bounds": "pdpdip",
    "age_new": "piddp",
    "age_set_cycles": "ppdd",
    "age_set_fixed_cycles": "pddd",
    "age_set_tolerance": "pd",
    "age_set_discount_rate": "pd",
    "age_set_downtime": "pdd",
    "age_set_objective": "pi",
    "age_set_limit": "pid",
    "age_set_allowed_intervals": "pnp",
    "age_set_current_age": "pd",
    "age_set_band": "pd",
    "age_evaluate": "piddp",
    "age_cost_curve": "pinpdp",
    "age_optimize": "pip",
    "age_break_even": "pip",
    "age_forecast": "pdnpp",
    "age_price_dates": "pnppp",
    "fleet_forecast": "pdnpnpp",
    "fleet_spares": "pdnpddp",
    "fleet_deferral": "pnpdp",
    "fleet_age_weibull": "nppppppp",
    "fleet_age": "npippppp",
    "repair_new": "iddp",
    "repair_add_unit": "pipd",
    "repair_set_needed": "pn",
    "repair_set_tolerance": "pd",
    "repair_evaluate": "pddp",
    "repair_optimize": "pip",
    "group_new": "idp",
    "group_add": "ppdd",
    "group_set_max_interval": "pnd",
    "group_set_allowed_intervals": "pnp",
    "group_set_tolerance": "pd",
    "group_evaluate": "pnpp",
    "group_optimize": "pip",
    "inspect_new": "ppddp",
    "inspect_set_costs": "pdddd",
    "inspect_set_repair_cost_curve": "pppp",
    "inspect_set_risk_limit": "pdd",
    "inspect_set_count_range": "pnn",
    "inspect_set_repair_delay_range": "pdd",
    "inspect_set_min_gap": "pd",
    "inspect_set_tolerance": "pd",
    "inspect_evaluate": "pnpdp",
    "inspect_optimize": "pip",
    "age_set_running_cost": "pppp",
    "age_set_resale": "pppp",
    "age_set_running_cost_table": "pdnp",
    "age_set_resale_table": "pdnp",
    "monitor_new": "ppdp",
    "monitor_new_fixed": "pddp",
    "monitor_set_costs": "pddddd",
    "monitor_set_limit": "pid",
    "monitor_set_count_range": "pdd",
    "monitor_set_allowed_intervals": "pnp",
    "monitor_set_tolerance": "pd",
    "monitor_evaluate": "pddp",
    "monitor_cost_curve": "pnpdp",
    "monitor_optimize": "pp",
}


def declare(library: ctypes.CDLL) -> None:
    def function_type(name: str, returns: Any, *arguments: Any) -> None:
        function = getattr(library, f"mopt_{name}")
        function.restype, function.argtypes = returns, arguments

    for name, letters in SIGNATURES.items():
        function_type(name, c_int32, *(ARGUMENT_TYPES[letter] for letter in letters), c_void_p)
    for kind in ("result", "life", "fit", "age", "repair", "group", "inspect", "monitor"):
        function_type(f"{kind}_free", None, c_void_p)
    function_type("status_text", c_char_p, c_int32)
    function_type("result_get", c_double, c_void_p, c_int32)
    function_type("result_array", POINTER(c_double), c_void_p, c_int32, c_void_p)
