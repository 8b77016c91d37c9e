/* Returns the text without the spaces and tabs around it. */
#pragma once

#include "core/base/text.h"

static inline wo_text wo_trimmed(wo_text text) {
    const char *start = text.data, *end = start + text.size;
    while (start < end && (*start == ' ' || *start == '\t')) start++;
    while (start < end && (end[-1] == ' ' || end[-1] == '\t')) end--;
    return (wo_text){start, (size_t)(end - start)};
}
