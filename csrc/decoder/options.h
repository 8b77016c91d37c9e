/* One sentence's translation options, and the future costs that follow from them. */
#pragma once

#include "decoder/targets.h"

typedef struct wo_span {
    int32_t begin, end; /* half open */
} wo_span;

typedef struct wo_option {
    const wo_target *target;
    const wo_phrase *phrases; /* as each of the plugin's features sees it */
    float score, estimate;    /* the target's, with those features' added */
    wo_span source;
    wo_span reference; /* where it stands in the reference, in forced decoding; else zeros */
} wo_option;

typedef struct wo_option_list {
    const wo_option *items; /* best estimate first */
    size_t count;
} wo_option_list;

typedef struct wo_options {
    size_t length, longest; /* of the sentence, and of a span that can have options */
    wo_option_list *lists;
    float *futures; /* -INFINITY where the words cannot be translated */
    wo_context **contexts;
    size_t context_count;
} wo_options;

/* With a `reference`, only what occurs in it is an option. Call wo_end_options whatever happens. */
wo_status wo_collect_options(wo_options *options, wo_target_cache *cache,
                             const wo_sentence *sentence, const wo_sentence *reference,
                             wo_arena *arena, wo_error *error);
void wo_end_options(wo_options *options);

static inline wo_option_list *wo_options_of(const wo_options *options, wo_span span) {
    return &options->lists[(size_t)span.begin * options->longest + span.end - span.begin - 1];
}

/* The best estimate for translating a span, in any number of phrases. */
static inline float *wo_future_of(const wo_options *options, wo_span span) {
    return &options->futures[(size_t)span.begin * (options->length + 1) + (size_t)span.end];
}

static inline wo_orientation wo_orientation_of(wo_span previous, wo_span next) {
    /* Arithmetic, since a branch here is a coin toss. */
    return WO_DISCONTINUOUS - 2 * (next.begin == previous.end) - (next.end == previous.begin);
}

static inline size_t wo_distortion_of(wo_span previous, wo_span next) {
    return (size_t)__builtin_abs(next.begin - previous.end);
}
