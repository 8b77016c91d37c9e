/* A source phrase's best translations, weighted and ready for the search.
 *
 * They are worked out when a phrase is first met and then remembered. So new weights cost nothing
 * until they are used, and a frequent word's thousands of translations are ranked only once. */
#pragma once

#include "lm/history.h"
#include "phrase/decoder/phrase_table.h"
#include "phrase/decoder/reordering_table.h"
#include "phrase/decoder/system.h"

/* A target phrase, with all that can be computed without knowing the sentence. */
typedef struct wo_phrase_target {
    uint32_t number;            /* identifies it in the language model cache */
    uint32_t length;            /* in words */
    const wo_lm_step *lm_steps; /* `length` for each language model */
    wo_phrase_orientation_scores weighted_orientations;
    float score;          /* the weighted sum of the scores that need no context */
    float estimate;       /* `score`, plus the language models' score of the phrase alone */
    uint64_t forward_key; /* a hash of the weighted forward scores, for recombination */

    wo_text text;              /* a space follows each word */
    const uint64_t *word_keys; /* the wo_phrase_token_key of each word */
    uint64_t key, key_shift;   /* appended to a text with key k, it gives k * key_shift + key */
    const wo_link *links;
    size_t link_count;
    const float *table_scores; /* NULL for an unknown word */
    wo_phrase_orientation_scores orientations;
} wo_phrase_target;

typedef struct wo_phrase_target_list {
    const wo_phrase_target *items; /* best first */
    size_t count;
} wo_phrase_target_list;

/* The cached result of appending a target phrase to a state of a language model. */
typedef struct wo_phrase_lm_cache_entry {
    uint32_t target; /* its number, the model's index and whether it is last; 0 if free */
    wo_lm_state state, next;
    float score;
} wo_phrase_lm_cache_entry;

enum { WO_PHRASE_LM_CACHE_BITS = 14 };

/* Each thread has its own cache. A zeroed cache is empty, and is ready once its `system` is set. */
typedef struct wo_phrase_target_cache {
    const wo_phrase_system *system;
    wo_map sources; /* from a source phrase's key to an index of `lists` */
    WO_ARRAY(wo_phrase_target_list) lists;
    uint32_t last_number;
    uint32_t
        *lm_words;    /* 1 plus each model's number for each word of the table, or 0 until known */
    wo_arena arena;   /* for what the search reads of the targets */
    wo_arena details; /* for what only their derivations need */
    wo_arena scratch;
    wo_phrase_lm_cache_entry lm_cache[1 << WO_PHRASE_LM_CACHE_BITS];
} wo_phrase_target_cache;

/* Sets `list` to the translations of the phrase whose wo_phrase_key is `source`, up to the table
 * limit. Returns false when memory runs out. */
bool wo_phrase_find_targets(wo_phrase_target_cache *cache, uint64_t source, size_t source_length,
                            wo_phrase_target_list *list);
/* Sets `list` to one target phrase that copies an unknown word. Returns false when memory runs
 * out. */
bool wo_phrase_unknown_word_target(wo_phrase_target_cache *cache, const char *word,
                                   wo_phrase_target_list *list);

/* Empties the cache if it has grown large. That invalidates every target in it, so this is called
 * only between sentences. */
void wo_phrase_trim_targets(wo_phrase_target_cache *cache);
void wo_phrase_free_targets(wo_phrase_target_cache *cache);

static inline size_t wo_phrase_lm_column(const wo_phrase_system *system) {
    return WO_PHRASE_COLUMN_TABLE + system->table->score_count;
}

static inline size_t wo_phrase_feature_column(const wo_phrase_system *system) {
    return wo_phrase_lm_column(system) + system->lm_count;
}

static inline size_t wo_phrase_column_count(const wo_phrase_system *system) {
    return wo_phrase_feature_column(system) + system->feature_count;
}

static inline wo_phrase_lm_cache_entry *
wo_phrase_lm_cache_slot(wo_phrase_target_cache *cache, uint32_t number, wo_lm_state state) {
    size_t slot = (state * 0x9e3779b1u >> (32 - WO_PHRASE_LM_CACHE_BITS)) + number;
    return &cache->lm_cache[slot % (1 << WO_PHRASE_LM_CACHE_BITS)];
}

/* Returns the natural log probability that language model `lm` gives to `target` in `*state`, and
 * moves the state past the phrase. If the target is the `last`, the end of the sentence is scored
 * too. */
static inline float wo_phrase_score_target(wo_phrase_target_cache *cache, size_t lm,
                                           const wo_phrase_target *target, bool last,
                                           wo_lm_state *state) {
    uint32_t number = (target->number + (uint32_t)lm) | (uint32_t)last << 31;
    wo_phrase_lm_cache_entry *cached = wo_phrase_lm_cache_slot(cache, number, *state);
    if (cached->target != number || cached->state != *state) {
        const wo_lm *model = cache->system->lms[lm];
        const wo_lm_step *steps = target->lm_steps + lm * target->length;
        wo_lm_state next = *state;
        float score = 0;
        if (target->length) {
            score = wo_lm_score(model, &next, steps->word);
            score += wo_lm_score_rest(model, steps, target->length, &next);
        }
        if (last) score += wo_lm_score(model, &next, model->end);
        *cached = (wo_phrase_lm_cache_entry){number, *state, next, score * WO_LN_10};
    }
    *state = cached->next;
    return cached->score;
}
