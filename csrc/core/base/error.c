#include "core/base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

int wo_abi_version(void) { return WO_ABI_VERSION; }

wo_status wo_fail(wo_error *error, wo_status status, const char *format, ...) {
    if (!error) return status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return status;
}

wo_status wo_locate(wo_error *error, wo_status status, const char *format, ...) {
    if (!error) return status;
    wo_error cause = *error, place;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place.message, sizeof place.message, format, arguments);
    va_end(arguments);
    return wo_fail(error, status, "%s: %s", place.message, cause.message);
}

wo_status wo_fail_errno(wo_error *error, const char *path, const char *action) {
    char reason[128] = "unknown error";
    strerror_r(errno, reason, sizeof reason);
    return wo_fail(error, WO_IO_ERROR, "%s: cannot %s: %s", path, action, reason);
}
