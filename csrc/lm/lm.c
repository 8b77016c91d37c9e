#include "lm/lm.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/hash.h"

void wo_lm_free(wo_lm *lm) {
    if (!lm) return;
    if (lm->file) {
        wo_mapped_free(lm->file);
    } else {
        wo_map_free(&lm->words);
        free(lm->unigrams);
        free(lm->contexts);
        free(lm->ngrams);
        free(lm->filter);
    }
    free(lm);
}

uint32_t wo_lm_word(const wo_lm *lm, wo_text word) {
    uint32_t number = wo_map_get(&lm->words, wo_hash_text(word));
    return number == WO_ABSENT ? WO_LM_UNKNOWN : number;
}

double wo_lm_score_line(const wo_lm *lm, wo_text line, bool begins, bool ends) {
    wo_lm_state state = begins ? lm->begin : WO_LM_NO_CONTEXT;
    double score = 0;
    for (wo_text token; wo_next_token(&line, &token);)
        score += wo_lm_score(lm, &state, wo_lm_word(lm, token));
    return ends ? score + wo_lm_score(lm, &state, lm->end) : score;
}

void wo_store_lm(wo_buffer *payload, const wo_lm *lm) {
    wo_store_u64(payload, lm->order);
    wo_store_u64(payload, lm->begin);
    wo_store_u64(payload, lm->end);
    wo_store_array(payload, lm->unigrams, lm->word_count, sizeof *lm->unigrams);
    wo_store_array(payload, lm->contexts, lm->context_count, sizeof *lm->contexts);
    wo_store_array(payload, lm->ngrams, lm->slot_count, sizeof *lm->ngrams);
    wo_store_map(payload, &lm->words);
}

static bool is_valid_arc(const wo_lm *lm, wo_lm_arc arc) {
    return isfinite(arc.score) && arc.next < lm->context_count;
}

/* A suffix must come before its context so that backing off ends, and a context must be short
 * enough for the left words of a wo_lm_fragment. */
static bool is_valid_context(const wo_lm *lm, wo_lm_state state) {
    wo_lm_context context = lm->contexts[state];
    return isfinite(context.backoff) && context.length + context.extends_left < WO_LM_MAX_ORDER &&
           (context.suffix == WO_LM_NO_CONTEXT || context.suffix < state);
}

bool wo_lm_has_valid_words(const wo_lm *lm) {
    bool valid = lm->order >= 1 && lm->order <= WO_LM_MAX_ORDER && lm->begin < lm->context_count &&
                 lm->end < lm->word_count && lm->slot_count <= UINT32_MAX;
    for (size_t i = 0; i < lm->word_count; i++) valid &= is_valid_arc(lm, lm->unigrams[i]);
    return valid;
}

bool wo_lm_has_valid_contexts(const wo_lm *lm, size_t begin, size_t end) {
    bool valid = true;
    for (size_t i = begin; i < end; i++) valid &= is_valid_context(lm, (wo_lm_state)i);
    return valid;
}

bool wo_lm_has_valid_slots(const wo_lm *lm, size_t begin, size_t end) {
    bool valid = true;
    for (size_t i = begin; i < end; i++) valid &= is_valid_arc(lm, lm->ngrams[i].arc);
    return valid;
}

static bool is_valid(const wo_lm *lm) {
    size_t free_slot = 0;
    while (free_slot < lm->slot_count && lm->ngrams[free_slot].context) free_slot++;
    return free_slot < lm->slot_count && wo_lm_has_valid_words(lm) &&
           wo_lm_has_valid_contexts(lm, 0, lm->context_count) &&
           wo_lm_has_valid_slots(lm, 0, lm->slot_count);
}

wo_lm wo_load_lm(wo_cursor *cursor) {
    wo_lm lm = {.order = wo_load_u64(cursor)};
    lm.begin = (wo_lm_state)wo_load_u64(cursor);
    lm.end = (uint32_t)wo_load_u64(cursor);
    lm.unigrams = (wo_lm_arc *)wo_load_array(cursor, &lm.word_count, sizeof *lm.unigrams);
    lm.contexts = (wo_lm_context *)wo_load_array(cursor, &lm.context_count, sizeof *lm.contexts);
    lm.ngrams = (wo_lm_ngram *)wo_load_array(cursor, &lm.slot_count, sizeof *lm.ngrams);
    lm.words = wo_load_map(cursor, (uint32_t)lm.word_count);
    if (!is_valid(&lm)) cursor->failed = true;
    return cursor->failed ? (wo_lm){0} : lm;
}
