/* How a long call shows its progress and learns that it should stop. */
#pragma once

#include "core/base/error.h"

typedef struct wo_progress {
    /* The callback returns nonzero to cancel the work. */
    int (*report)(void *context, const char *stage, size_t done, size_t total);
    void *context;
} wo_progress;

/* Call this a few times a second, from the thread that entered the library: it is where Ctrl-C
 * takes effect. `progress` may be NULL. */
static inline wo_status wo_report(const wo_progress *progress, const char *stage, size_t done,
                                  size_t total, wo_error *error) {
    if (progress && progress->report(progress->context, stage, done, total))
        return wo_fail(error, WO_CANCELLED, "cancelled");
    return WO_OK;
}
