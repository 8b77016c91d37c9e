/* Passing a sentence through unchanged when it is over a limit, instead of ending the run. */
#pragma once

#include "core/base/error.h"

/* Returns whether a sentence whose processing ended in `*status` is to be passed through, which is
 * so if it was over a limit and the user has `allowed` that. The sentence is then counted in
 * `*passed`, `*status` becomes WO_OK, and the caller writes its own form of the unchanged input. */
static inline bool wo_pass_if_over_limit(wo_status *status, bool allowed, size_t *passed) {
    if (*status != WO_OVER_LIMIT || !allowed) return false;
    ++*passed;
    *status = WO_OK;
    return true;
}
