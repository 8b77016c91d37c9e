/* What the parts of the decoder share while they translate a sentence. */
#pragma once

#include "core/base/array.h"
#include "core/base/heap.h"
#include "flex/decoder/decoder.h"
#include "flex/model/model.h"
#include "lm/fragment.h"

_Static_assert(WO_FLEX_RARITY_FEATURE == WO_FLEX_TRANSLATION_FEATURE + WO_FLEX_RULE_SCORES,
               "features are out of step");
_Static_assert(WO_FLEX_SIBLING_ORDER_FEATURE == WO_FLEX_EDGE_FEATURE + WO_EDGE_FEATURES,
               "features are out of step");

#define WO_FLEX_MAX_NON_TERMINALS (WO_MAX_FLEXIBLE + WO_FLEX_MAX_PATTERN)

struct wo_flex_decoder {
    const wo_flex *flex;
    unsigned needs;
    const wo_profile *profile;
    const wo_lm *lm;
    wo_flex_settings settings;
    uint32_t lm_words[]; /* for each target word */
};

/* The translations of a subtree in one form, and the rules that were tried for it. */
typedef struct wo_flex_cell {
    struct wo_flex_item **items; /* those that have words, best first */
    size_t count;
    struct wo_flex_item *empty; /* or NULL */
    const struct wo_flex_application **applications;
    size_t application_count;
} wo_flex_cell;

typedef WO_ARRAY(wo_ranked) wo_flex_queue;

struct wo_flex_workspace {
    const wo_flex_decoder *decoder;
    const float *weights;
    wo_flex_match_counts counts;

    /* These belong to the current sentence. Whatever runs out of memory sets arena.failed. */
    wo_arena arena;
    const wo_sentence *sentence;
    const wo_flex_node *nodes;
    wo_flex_cell (*cells)[WO_FLEX_FORMS];
    wo_flex_vocab_entry *copies; /* each node's word, in case it must pass through */
    uint32_t *copy_lm_words;
    wo_flex_source_features *word_features;
    wo_map selection_cache;
    float *order_scores;

    /* This scratch space is reused, so that it is seldom allocated again. */
    WO_ARRAY(const struct wo_flex_source_match *) source_matches;
    WO_ARRAY(struct wo_flex_match) matches;
    WO_ARRAY(struct wo_flex_candidate) candidates;
    wo_flex_queue ranking, queues[WO_FLEX_MAX_NON_TERMINALS];
    wo_map seen;
    wo_buffer spelling;
};

/* Checks a sentence that has words, and makes the workspace ready for it. */
wo_status wo_flex_begin_sentence(wo_flex_workspace *workspace, const wo_sentence *sentence,
                                 wo_error *error);

/* Returns the entry of a target word. Numbers past the model's vocabulary stand for source words
 * that are copied through, one for each node. */
static inline const wo_flex_vocab_entry *wo_flex_vocab_entry_at(const wo_flex_workspace *workspace,
                                                                uint32_t word) {
    const wo_flex *flex = workspace->decoder->flex;
    return word < flex->word_count ? &flex->vocabulary[word]
                                   : &workspace->copies[word - flex->word_count];
}

static inline uint32_t wo_flex_lm_word_at(const wo_flex_workspace *workspace, uint32_t word) {
    size_t known = workspace->decoder->flex->word_count;
    return word < known ? workspace->decoder->lm_words[word]
                        : workspace->copy_lm_words[word - known];
}

/* Makes a target word that is a copy of a node's source word, and returns its number. */
uint32_t wo_flex_copy_word(wo_flex_workspace *workspace, size_t node);

/* Returns the selection model's score for translating `node` as the target word `word`, or for
 * leaving it unlinked if `word` is WO_FLEX_NO_LINK. Scores are cached for the sentence. */
float wo_flex_selection_score(wo_flex_workspace *workspace, size_t node, uint32_t word);

/* Returns the penalty for translating node `before` ahead of node `after`. It is 0 if the order
 * model prefers that order, and otherwise the order's log odds, which are negative. Nodes that are
 * not siblings are compared by their ancestors that are. */
float wo_flex_order_score(wo_flex_workspace *workspace, size_t before, size_t after);

/* Returns the rest cost of a fragment, which is added to its score during search. Its first words
 * were scored with no left context, and mostly gain once they have one. The rest cost gives back a
 * fifth of their cost until then, so that the search does not favour leaving words out. */
static inline float wo_flex_lm_rest_cost(const wo_flex_workspace *workspace,
                                         const wo_lm_fragment *fragment) {
    return -0.2f * workspace->weights[WO_FLEX_LM_FEATURE] * WO_LN_10 * fragment->left_score;
}

static inline void wo_flex_enqueue(wo_flex_workspace *workspace, wo_flex_queue *queue, float score,
                                   size_t item) {
    if (WO_RESERVE(*queue, 1))
        wo_heap_push(queue->items, &queue->count, wo_rank(score, item));
    else
        workspace->arena.failed = true;
}

static inline float wo_flex_dot_product(const float *weights, const float *features, size_t count) {
    float sum = 0;
    for (size_t f = 0; f < count; f++) sum += weights[f] * features[f];
    return sum;
}
