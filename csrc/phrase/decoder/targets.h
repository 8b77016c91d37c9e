/* A source phrase's best translations, weighted and ready for the search.
 *
 * They are worked out when a phrase is first met and then remembered. So new weights cost nothing
 * until they are used, and a frequent word's thousands of translations are ranked only once. */
#pragma once

#include "phrase/decoder/phrase_table.h"
#include "phrase/decoder/reordering_table.h"
#include "phrase/decoder/system.h"

/* Moses' features are natural logarithms, and a language model's scores are to base 10. */

/* A word of a target phrase as a language model sees it when the phrase stands alone. Once a
 * context has led to the same state, the rest of the phrase scores the same too. */
typedef struct wo_phrase_lm_step {
    uint32_t word;
    wo_lm_state state; /* after it */
    float rest;        /* the score of the words after it */
} wo_phrase_lm_step;

typedef struct wo_phrase_target {
    uint32_t number, length;
    const wo_phrase_lm_step *lm_steps; /* `length` for each language model */
    wo_phrase_orientation_scores weighted_orientations;
    float score;          /* weighted, of all that is known without a context */
    float estimate;       /* the same, with the language models' guess */
    uint64_t forward_key; /* of the weighted forward scores */

    wo_text text;              /* a space follows each word */
    const uint64_t *word_keys; /* wo_phrase_token_key */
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

/* The result of appending a target phrase to a state of a language model. */
typedef struct wo_phrase_lm_memo {
    uint32_t target; /* its number, the model's index and whether it is last; 0 if free */
    wo_lm_state state, next;
    float score;
} wo_phrase_lm_memo;

enum { WO_PHRASE_LM_MEMO_BITS = 14 };

/* One thread's. A zeroed cache is empty, and needs only its `system`. */
typedef struct wo_phrase_target_cache {
    const wo_phrase_system *system;
    wo_map sources; /* to an index of `lists` */
    WO_ARRAY(wo_phrase_target_list) lists;
    uint32_t numbered;
    wo_arena arena, scratch;
    wo_phrase_lm_memo memos[1 << WO_PHRASE_LM_MEMO_BITS];
} wo_phrase_target_cache;

/* The translations of the phrase with this wo_phrase_key. False when memory runs out. */
bool wo_phrase_find_targets(wo_phrase_target_cache *cache, uint64_t source,
                            wo_phrase_target_list *list);
/* An unknown word, as its own translation. */
bool wo_phrase_copy_as_target(wo_phrase_target_cache *cache, const char *word,
                              wo_phrase_target_list *list);

/* Empties the cache if it has grown large, which ends every target in it. */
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

static inline wo_phrase_lm_memo *wo_phrase_memo_of(wo_phrase_target_cache *cache, uint32_t number,
                                                   wo_lm_state state) {
    size_t slot = (state * 0x9e3779b1u >> (32 - WO_PHRASE_LM_MEMO_BITS)) + number;
    return &cache->memos[slot % (1 << WO_PHRASE_LM_MEMO_BITS)];
}

/* The natural logarithm that the `lm`th model gives to `target` in `*state`, which moves on. It
 * includes the end of the sentence if the target is the `last`. */
static inline float wo_phrase_score_target(wo_phrase_target_cache *cache, size_t lm,
                                           const wo_phrase_target *target, bool last,
                                           wo_lm_state *state) {
    uint32_t number = (target->number + (uint32_t)lm) | (uint32_t)last << 31;
    wo_phrase_lm_memo *memo = wo_phrase_memo_of(cache, number, *state);
    if (memo->target != number || memo->state != *state) {
        const wo_lm *model = cache->system->lms[lm];
        const wo_phrase_lm_step *step = target->lm_steps + lm * target->length;
        wo_lm_state next = *state;
        float score = 0;
        for (const wo_phrase_lm_step *end = step + target->length; step < end; step++) {
            score += wo_lm_score(model, &next, step->word);
            if (next != step->state) continue;
            score += step->rest;
            next = end[-1].state;
            break;
        }
        if (last) score += wo_lm_score(model, &next, model->end);
        *memo = (wo_phrase_lm_memo){number, *state, next, score * WO_LN_10};
    }
    *state = memo->next;
    return memo->score;
}
