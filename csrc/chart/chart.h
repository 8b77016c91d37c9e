/* What the parts of the decoder share while they translate a sentence. */
#pragma once

#include "base/array.h"
#include "base/heap.h"
#include "chart/decoder.h"
#include "flex/model.h"
#include "lm/fragment.h"

_Static_assert(WO_F_RARITY == WO_F_TRANSLATION + WO_RULE_SCORES, "features are out of step");
_Static_assert(WO_F_SIBLING_ORDER == WO_F_EDGE + WO_EDGE_FEATURES, "features are out of step");

#define WO_LN_10 2.302585093f
#define WO_MAX_NON_TERMINALS (WO_MAX_FLEXIBLE + WO_MAX_PATTERN)

struct wo_flex_decoder {
    const wo_flex *flex;
    unsigned needs;
    const wo_lm *lm;
    wo_flex_settings settings;
    uint32_t lm_words[]; /* for each target word */
};

/* The translations of a subtree in one form, and the rules that were tried for it. */
typedef struct wo_cell {
    struct wo_item **items; /* those that have words, best first */
    size_t count;
    struct wo_item *empty; /* or NULL */
    const struct wo_application **applications;
    size_t application_count;
} wo_cell;

typedef WO_ARRAY(wo_ranked) wo_queue;

struct wo_chart {
    const wo_flex_decoder *decoder;
    const float *weights;
    wo_match_counts counts;

    /* Of this sentence. Whatever runs out of memory sets arena.failed. */
    wo_arena arena;
    const wo_sentence *sentence;
    const wo_node *nodes;
    wo_cell (*cells)[WO_FORMS];
    wo_entry *copies; /* each node's word, in case it must pass through */
    uint32_t *copy_lm_words;
    wo_cues *cues;
    wo_map selections;
    float *order_scores;

    /* Scratch space, kept for its capacity. */
    WO_ARRAY(const struct wo_site *) sites;
    WO_ARRAY(struct wo_match) matches;
    WO_ARRAY(struct wo_candidate) candidates;
    wo_queue ranking, queues[WO_MAX_NON_TERMINALS];
    wo_map seen;
    wo_buffer spelling;
};

/* Checks a sentence that has words, and makes the chart ready for it. */
wo_status wo_chart_begin(wo_chart *chart, const wo_sentence *sentence, wo_error *error);

/* Target words are the model's, and then one copy of each node's source word. */
static inline const wo_entry *wo_entry_at(const wo_chart *chart, uint32_t word) {
    const wo_flex *flex = chart->decoder->flex;
    return word < flex->word_count ? &flex->vocabulary[word]
                                   : &chart->copies[word - flex->word_count];
}

static inline uint32_t wo_lm_word_at(const wo_chart *chart, uint32_t word) {
    size_t known = chart->decoder->flex->word_count;
    return word < known ? chart->decoder->lm_words[word] : chart->copy_lm_words[word - known];
}

/* The target word that passes a node's source word through. */
uint32_t wo_copy_word(wo_chart *chart, size_t node);

/* The selection model's score for a node's owning a target word, or WO_NO_LINK. */
float wo_selection_score(wo_chart *chart, size_t node, uint32_t word);

/* 0 if the order model would translate node `before` before node `after`, and otherwise its log
 * odds of doing so. Nodes that are not siblings are compared by their ancestors that are. */
float wo_order_score(wo_chart *chart, size_t before, size_t after);

/* The first words of a fragment are scored with no context, and mostly gain once they have one. So
 * until then the search forgives a fifth of their cost, lest it favour leaving words out. */
static inline float wo_forgiven(const wo_chart *chart, const wo_lm_fragment *fragment) {
    return -0.2f * chart->weights[WO_F_LM] * WO_LN_10 * fragment->left_score;
}

static inline void wo_enqueue(wo_chart *chart, wo_queue *queue, float score, size_t item) {
    if (WO_RESERVE(*queue, 1))
        wo_heap_push(queue->items, &queue->count, wo_rank(score, item));
    else
        chart->arena.failed = true;
}

static inline float wo_weighted(const float *weights, const float *features, size_t count) {
    float sum = 0;
    for (size_t f = 0; f < count; f++) sum += weights[f] * features[f];
    return sum;
}
