/* The options of rule extraction. */
#pragma once

#include <stddef.h>

#define WO_FLEX_MAX_PATTERN 7

typedef struct wo_flex_mining_options {
    size_t rule_size; /* the most nodes in a pattern, up to WO_FLEX_MAX_PATTERN */
    size_t min_count; /* how often a pattern must occur to grow, or to be kept unless it is small */
    size_t threads;
} wo_flex_mining_options;
