/* What the library says of itself. */
#include <maintopt.h>
#include <stdbool.h>

int32_t mopt_version(void) {
    return MOPT_VERSION;
}

const char *mopt_status_text(mopt_status status) {
    static const char *const texts[] = {
        [MOPT_OK] = "success",
        [MOPT_ERROR_INVALID_ARGUMENT] = "invalid argument",
        [MOPT_ERROR_NO_MEMORY] = "no memory",
        [MOPT_ERROR_CALLBACK_FAILED] = "callback failed",
        [MOPT_ERROR_CANCELLED] = "cancelled",
        [MOPT_ERROR_ACCURACY_NOT_REACHED] = "accuracy not reached",
        [MOPT_ERROR_LIMIT_EXCEEDED] = "limit exceeded",
        [MOPT_ERROR_NO_FEASIBLE_PLAN] = "no feasible plan",
        [MOPT_ERROR_NO_OPTIMUM] = "no optimum",
    };
    const bool is_known = status >= 0 && (size_t)status < sizeof texts / sizeof *texts;
    return is_known ? texts[status] : "unknown status";
}
