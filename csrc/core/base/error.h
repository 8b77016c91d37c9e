/* Reporting failures. A message gives the cause, then a semicolon and the remedy. */
#pragma once

#include "wordorder.h"

#define WO_PRINTF(format_at) __attribute__((format(printf, format_at, format_at + 1)))

/* Returns from the caller unless `call` succeeds. */
#define WO_TRY(call)                                                                               \
    do {                                                                                           \
        wo_status status_ = (call);                                                                \
        if (status_ != WO_OK) return status_;                                                      \
    } while (0)

/* Sets the message and returns `status`. */
WO_PRINTF(3) wo_status wo_fail(wo_error *error, wo_status status, const char *format, ...);
/* Puts a place, such as "file:line", before the message and returns `status`. */
WO_PRINTF(3) wo_status wo_locate(wo_error *error, wo_status status, const char *format, ...);
/* Sets the message to "path: cannot <action>: <what errno says>", and returns WO_IO_ERROR. */
wo_status wo_fail_errno(wo_error *error, const char *path, const char *action);

static inline wo_status wo_no_memory(wo_error *error) {
    wo_fail(error, WO_NO_MEMORY, "out of memory");
    return WO_NO_MEMORY;
}
