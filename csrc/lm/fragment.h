/* Scoring runs of words whose left context comes later, as in bottom-up decoding. */
#pragma once

#include "lm/lm.h"

/* All that the model needs to know of a run of words, like KenLM's ChartState. A zeroed fragment is
 * empty, and fragments with equal bytes may recombine. The caller keeps the score. */
typedef struct wo_lm_fragment {
    wo_lm_state right;
    uint16_t closed; /* whether words to come are out of reach of any left context */
    uint16_t left_count;
    uint32_t left[WO_LM_MAX_ORDER - 1]; /* the first words: those that a left context can rescore */
    float left_score;                   /* what they scored without one */
} wo_lm_fragment;

/* Returns the fragment that holds just <s>. To end a sentence, append the word `lm->end`. */
static inline wo_lm_fragment wo_lm_sentence_start(const wo_lm *lm) {
    return (wo_lm_fragment){.right = lm->begin, .closed = true};
}

/* Appends a word to the fragment, and returns the word's score. */
static inline float wo_lm_append_word(const wo_lm *lm, wo_lm_fragment *fragment, uint32_t word) {
    float score = wo_lm_score(lm, &fragment->right, word);
    if (!fragment->closed) {
        const wo_lm_context *context = &lm->contexts[fragment->right];
        fragment->left[fragment->left_count++] = word;
        fragment->left_score += score;
        fragment->closed = context->length != fragment->left_count || !context->extends_left;
    }
    return score;
}

/* Appends `next` to the fragment, which rescores the first words of `next` in their new context.
 * Returns what the joined fragment scores beyond the sum of its two parts. */
static inline float wo_lm_append_fragment(const wo_lm *lm, wo_lm_fragment *fragment,
                                          const wo_lm_fragment *next) {
    float change = -next->left_score;
    for (size_t i = 0; i < next->left_count; i++)
        change += wo_lm_append_word(lm, fragment, next->left[i]);
    if (next->closed) {
        fragment->right = next->right;
        fragment->closed = true;
    }
    return change;
}
