/* Scoring many phrases after one state, as a left-to-right decoder does.
 *
 * Backing off follows a chain of contexts, and each link may miss the processor's cache. A history
 * follows the chain once, and then tests a word against all its contexts' filters in one step. */
#pragma once

#include "core/base/quad.h"
#include "lm/lm.h"

/* This many contexts are the whole chain of a 5-gram model. */
enum { WO_LM_HISTORY_LEVELS = WO_QUAD };

typedef struct wo_lm_history {
    wo_quad_bits followers;
    wo_lm_state contexts[WO_LM_HISTORY_LEVELS + 1]; /* the state, and then each one's suffix */
    float backoffs[WO_LM_HISTORY_LEVELS + 1];       /* what it costs to back off to each */
} wo_lm_history;

/* A word of a phrase as the model sees it when the phrase stands alone. Once a context has led to
 * the same state, the rest of the phrase scores the same too. */
typedef struct wo_lm_step {
    uint32_t word;
    wo_lm_state state; /* after it */
    float rest;        /* the score of the words after it */
} wo_lm_step;

/* Completes `count` histories, `stride` apart, whose first context is set. It goes level by level,
 * so that their cache misses overlap. */
static inline void wo_lm_trace_histories(const wo_lm *lm, wo_lm_history *histories, size_t count,
                                         size_t stride) {
    for (size_t level = 0; level < WO_LM_HISTORY_LEVELS; level++)
        for (size_t i = 0; i < count; i++) {
            wo_lm_history *history = &histories[i * stride];
            const wo_lm_context *context = wo_lm_context_of(lm, history->contexts[level]);
            if (!level) history->backoffs[0] = 0;
            history->followers[level] = context->followers;
            history->contexts[level + 1] = context->suffix;
            history->backoffs[level + 1] = history->backoffs[level] + context->backoff;
        }
}

/* This is wo_lm_score for the history's state. */
static inline float wo_lm_score_after(const wo_lm *lm, const wo_lm_history *history, uint32_t word,
                                      wo_lm_state *next) {
    /* The shift takes the word's wo_lm_follower_bit to the top of each lane. */
    unsigned levels = wo_quad_top_bits(history->followers << (~word & 31));
    for (; levels; levels &= levels - 1) {
        int level = __builtin_ctz(levels);
        if (!wo_lm_may_have(lm, history->contexts[level], word)) continue;
        const wo_lm_ngram *slot = wo_lm_probe(lm, history->contexts[level], word);
        if (!slot->context) continue;
        *next = slot->arc.next;
        return history->backoffs[level] + slot->arc.score;
    }
    *next = history->contexts[WO_LM_HISTORY_LEVELS];
    return history->backoffs[WO_LM_HISTORY_LEVELS] + wo_lm_score(lm, next, word);
}

/* Returns the score of all but the first of a phrase's `count` steps. `*state` follows the first,
 * and moves past the last. */
static inline float wo_lm_score_rest(const wo_lm *lm, const wo_lm_step *step, size_t count,
                                     wo_lm_state *state) {
    const wo_lm_step *last = step + count - 1;
    float score = 0;
    wo_lm_state at = *state;
    while (step < last) {
        if (at == step->state) {
            *state = last->state;
            return score + step->rest;
        }
        uint32_t word = step[1].word;
        const wo_lm_context *context = wo_lm_context_of(lm, at);
        const wo_lm_arc *arc = at ? NULL : &lm->unigrams[word];
        if (context->followers & wo_lm_follower_bit(word)) {
            const wo_lm_ngram *slot = wo_lm_probe(lm, at, word);
            if (slot->context) arc = &slot->arc;
        }
        score += arc ? arc->score : context->backoff;
        at = arc ? arc->next : context->suffix;
        step += arc != NULL;
    }
    *state = at;
    return score;
}
