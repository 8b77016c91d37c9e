/* One sentence's translation options, and the future costs that follow from them. */
#pragma once

#include "phrase/decoder/targets.h"

typedef struct wo_phrase_span {
    int32_t begin, end; /* half open */
} wo_phrase_span;

/* A translation option: a target phrase that can translate one span of this sentence. */
typedef struct wo_phrase_option {
    const wo_phrase_target *target;
    const wo_phrase *phrases; /* as each of the plugin's features sees it */
    float score, estimate;    /* the target's own, plus those features' */
    wo_phrase_span source;
    wo_phrase_span reference; /* where it stands in the reference, in forced decoding; else zeros */
} wo_phrase_option;

typedef struct wo_phrase_option_list {
    const wo_phrase_option *items; /* best estimate first */
    size_t count;
} wo_phrase_option_list;

/* The translation options and the future cost of every span of a sentence. */
typedef struct wo_phrase_options {
    size_t length;  /* of the sentence */
    size_t longest; /* the most words in a span that can have options */
    wo_phrase_option_list *lists;
    float *future_costs;   /* -INFINITY where the words cannot be translated */
    wo_context **contexts; /* what each of the plugin's features knows of the sentence */
    size_t context_count;
} wo_phrase_options;

/* Looks up the options of every span and computes the future costs. If `reference` is not NULL,
 * only target phrases that occur in it become options. The caller must call wo_phrase_end_options
 * afterwards, even if this fails. */
wo_status wo_phrase_collect_options(wo_phrase_options *options, wo_phrase_target_cache *cache,
                                    const wo_sentence *sentence, const wo_sentence *reference,
                                    wo_arena *arena, wo_error *error);
void wo_phrase_end_options(wo_phrase_options *options);

static inline wo_phrase_option_list *wo_phrase_options_of(const wo_phrase_options *options,
                                                          wo_phrase_span span) {
    return &options->lists[(size_t)span.begin * options->longest + span.end - span.begin - 1];
}

/* Points to a span's future cost: the best estimated score for translating it, in any number of
 * phrases. */
static inline float *wo_phrase_future_cost_of(const wo_phrase_options *options,
                                              wo_phrase_span span) {
    return &options->future_costs[(size_t)span.begin * (options->length + 1) + (size_t)span.end];
}

static inline wo_phrase_orientation wo_phrase_orientation_of(wo_phrase_span previous,
                                                             wo_phrase_span next) {
    bool is_monotone = next.begin == previous.end;
    bool is_swap = next.end == previous.begin;
    /* This relies on the order of the enumeration. It avoids branches, which the processor would
     * often mispredict here. */
    return WO_PHRASE_DISCONTINUOUS - 2 * is_monotone - is_swap;
}

/* Returns how many source words the decoder jumps over between two phrases. */
static inline size_t wo_phrase_distortion_of(wo_phrase_span previous, wo_phrase_span next) {
    return (size_t)__builtin_abs(next.begin - previous.end);
}
