#include "chart/chart.h"

#include <math.h>
#include <stdlib.h>

#include "formats/sentence.h"
#include "formats/word.h"

/* Language models hold words as Moses spells them, or else as they are. A word of the text that
 * looks like a sentence marker is not one. */
static uint32_t find_lm_word(const wo_lm *lm, const char *word, wo_buffer *spelling) {
    spelling->size = 0;
    wo_put_escaped(spelling, word);
    uint32_t number = wo_lm_word(lm, (wo_text){spelling->data, spelling->size});
    bool marker = strcmp(word, "<s>") == 0 || strcmp(word, "</s>") == 0;
    return number != WO_LM_UNKNOWN || marker ? number : wo_lm_word(lm, wo_text_of(word));
}

wo_status wo_flex_decoder_new(const wo_model *model, const wo_lm *lm,
                              const wo_flex_settings *settings, wo_flex_decoder **decoder,
                              wo_error *error) {
    const wo_flex *flex;
    WO_TRY(wo_flex_of(model, &flex, error));
    wo_flex_decoder *made = malloc(sizeof *made + flex->word_count * sizeof *made->lm_words);
    if (!made) return wo_no_memory(error);
    *made = (wo_flex_decoder){flex, wo_model_needs(model), lm ? lm : &flex->lm, *settings};
    wo_buffer spelling = {0};
    for (size_t word = 0; word < flex->word_count; word++)
        made->lm_words[word] = find_lm_word(made->lm, flex->vocabulary[word].word, &spelling);
    bool failed = spelling.failed;
    wo_buffer_free(&spelling);
    if (failed) {
        free(made);
        return wo_no_memory(error);
    }
    *decoder = made;
    return WO_OK;
}

void wo_flex_decoder_free(wo_flex_decoder *decoder) { free(decoder); }

wo_chart *wo_chart_new(const wo_flex_decoder *decoder) {
    wo_chart *chart = calloc(1, sizeof *chart);
    if (chart) *chart = (wo_chart){.decoder = decoder, .weights = decoder->settings.weights};
    return chart;
}

void wo_chart_free(wo_chart *chart) {
    if (!chart) return;
    wo_arena_free(&chart->arena);
    wo_map_free(&chart->selections);
    wo_map_free(&chart->seen);
    wo_buffer_free(&chart->spelling);
    free(chart->sites.items);
    free(chart->matches.items);
    free(chart->candidates.items);
    free(chart->ranking.items);
    for (size_t q = 0; q < WO_MAX_NON_TERMINALS; q++) free(chart->queues[q].items);
    free(chart);
}

wo_match_counts wo_chart_counts(const wo_chart *chart) { return chart->counts; }

static wo_status check_children(const wo_chart *chart, wo_error *error) {
    for (size_t node = 0; node < chart->sentence->length; node++) {
        size_t children = wo_child_count(chart->nodes, node);
        if (children > WO_MAX_FLEXIBLE)
            return wo_fail(error, WO_OVER_LIMIT,
                           "word %d has %zu children, over the limit of %d that may float; split "
                           "the sentence, or let it through with --pass-over-limit",
                           chart->nodes[node].position + 1, children, WO_MAX_FLEXIBLE);
    }
    return WO_OK;
}

wo_status wo_chart_begin(wo_chart *chart, const wo_sentence *sentence, wo_error *error) {
    unsigned needs = chart->decoder->needs;
    if (needs & ~wo_sentence_annotations(sentence))
        return wo_fail(error, WO_BAD_INPUT,
                       "a flex model needs %sa dependency tree, which this sentence lacks; give "
                       "CoNLL-U or word|tag|class|head:relation factors",
                       needs & WO_TAGS ? "tags and " : "");
    WO_TRY(wo_check_sentence(sentence, needs, error));
    size_t length = sentence->length;
    wo_arena *arena = &chart->arena;
    wo_arena_reset(arena);
    wo_map_clear(&chart->selections);
    wo_sentence *used = WO_TAKE(arena, wo_sentence, 1);
    if (!used) return wo_no_memory(error);
    *used = *sentence;
    if (!(needs & WO_TAGS)) used->tags = NULL;
    chart->sentence = used;
    chart->nodes = wo_nodes_of(used, arena);
    chart->cells = wo_arena_zeroed(arena, length, sizeof *chart->cells);
    chart->copies = WO_TAKE(arena, wo_entry, length);
    chart->copy_lm_words = WO_TAKE(arena, uint32_t, length);
    chart->cues = WO_TAKE(arena, wo_cues, length);
    chart->order_scores = wo_arena_take(arena, length, length * sizeof(float));
    if (arena->failed) return wo_no_memory(error);
    memset(chart->order_scores, 0xff, length * length * sizeof(float)); /* NaN: not yet known */
    for (size_t node = 0; node < length; node++)
        wo_word_cues(chart->nodes, node, &chart->cues[node]);
    return check_children(chart, error);
}

uint32_t wo_copy_word(wo_chart *chart, size_t node) {
    const char *word = chart->sentence->words[chart->nodes[node].position];
    chart->copies[node] = wo_entry_of(word, "_");
    uint32_t lm_word = find_lm_word(chart->decoder->lm, word, &chart->spelling);
    chart->copy_lm_words[node] = lm_word;
    chart->arena.failed |= chart->spelling.failed;
    return (uint32_t)(chart->decoder->flex->word_count + node);
}

float wo_selection_score(wo_chart *chart, size_t node, uint32_t word) {
    uint64_t key = wo_scramble((uint64_t)node << 32 | word);
    uint32_t bits = wo_map_get(&chart->selections, key);
    float score;
    if (bits != WO_ABSENT) return *(float *)memcpy(&score, &bits, sizeof score);
    score = wo_outcome_score(&chart->decoder->flex->selector, &chart->cues[node], word);
    memcpy(&bits, &score, sizeof bits);
    chart->arena.failed |= !wo_map_insert(&chart->selections, key, bits);
    return score;
}

/* `top` itself, or its child that dominates `node`. */
static size_t just_under(const wo_node *nodes, size_t top, size_t node) {
    while (node != top && nodes[node].parent != top) node = nodes[node].parent;
    return node;
}

float wo_order_score(wo_chart *chart, size_t before, size_t after) {
    size_t length = chart->sentence->length;
    float *score = &chart->order_scores[before * length + after];
    if (!isnan(*score)) return *score;
    const wo_node *nodes = chart->nodes;
    size_t top = wo_common_ancestor(nodes, before, after);
    size_t a = just_under(nodes, top, before), b = just_under(nodes, top, after);
    bool in_source_order = nodes[a].position < nodes[b].position;
    wo_cues cues;
    wo_pair_cues(nodes, in_source_order ? a : b, in_source_order ? b : a, &cues);
    float odds = wo_outcome_score(&chart->decoder->flex->selector, &cues, 0);
    if (!in_source_order) odds = -odds;
    chart->order_scores[after * length + before] = odds > 0 ? -odds : 0;
    return *score = odds < 0 ? odds : 0;
}
