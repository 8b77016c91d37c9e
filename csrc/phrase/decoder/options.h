/* One sentence's translation options, and the future costs that follow from them. */
#pragma once

#include "phrase/decoder/targets.h"

typedef struct wo_phrase_span {
    int32_t begin, end; /* half open */
} wo_phrase_span;

typedef struct wo_phrase_option {
    const wo_phrase_target *target;
    const wo_phrase *phrases; /* as each of the plugin's features sees it */
    float score, estimate;    /* the target's, with those features' added */
    wo_phrase_span source;
    wo_phrase_span reference; /* where it stands in the reference, in forced decoding; else zeros */
} wo_phrase_option;

typedef struct wo_phrase_option_list {
    const wo_phrase_option *items; /* best estimate first */
    size_t count;
} wo_phrase_option_list;

typedef struct wo_phrase_options {
    size_t length, longest; /* of the sentence, and of a span that can have options */
    wo_phrase_option_list *lists;
    float *futures; /* -INFINITY where the words cannot be translated */
    wo_context **contexts;
    size_t context_count;
} wo_phrase_options;

/* With a `reference`, only what occurs in it is an option. Call wo_phrase_end_options whatever
 * happens. */
wo_status wo_phrase_collect_options(wo_phrase_options *options, wo_phrase_target_cache *cache,
                                    const wo_sentence *sentence, const wo_sentence *reference,
                                    wo_arena *arena, wo_error *error);
void wo_phrase_end_options(wo_phrase_options *options);

static inline wo_phrase_option_list *wo_phrase_options_of(const wo_phrase_options *options,
                                                          wo_phrase_span span) {
    return &options->lists[(size_t)span.begin * options->longest + span.end - span.begin - 1];
}

/* The best estimate for translating a span, in any number of phrases. */
static inline float *wo_phrase_future_of(const wo_phrase_options *options, wo_phrase_span span) {
    return &options->futures[(size_t)span.begin * (options->length + 1) + (size_t)span.end];
}

static inline wo_phrase_orientation wo_phrase_orientation_of(wo_phrase_span previous,
                                                             wo_phrase_span next) {
    /* Arithmetic, since a branch here is a coin toss. */
    return WO_PHRASE_DISCONTINUOUS - 2 * (next.begin == previous.end) -
           (next.end == previous.begin);
}

static inline size_t wo_phrase_distortion_of(wo_phrase_span previous, wo_phrase_span next) {
    return (size_t)__builtin_abs(next.begin - previous.end);
}
