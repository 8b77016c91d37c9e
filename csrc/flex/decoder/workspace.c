#include "flex/decoder/workspace.h"

#include <math.h>
#include <stdlib.h>

#include "core/formats/sentence.h"
#include "core/formats/word.h"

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
    *made = (wo_flex_decoder){flex, wo_model_needs(model), wo_model_profile(model),
                              lm ? lm : &flex->lm, *settings};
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

wo_flex_workspace *wo_flex_workspace_new(const wo_flex_decoder *decoder) {
    wo_flex_workspace *workspace = calloc(1, sizeof *workspace);
    if (workspace)
        *workspace = (wo_flex_workspace){.decoder = decoder, .weights = decoder->settings.weights};
    return workspace;
}

void wo_flex_workspace_free(wo_flex_workspace *workspace) {
    if (!workspace) return;
    wo_arena_free(&workspace->arena);
    wo_map_free(&workspace->selection_cache);
    wo_map_free(&workspace->seen);
    wo_buffer_free(&workspace->spelling);
    free(workspace->source_matches.items);
    free(workspace->matches.items);
    free(workspace->candidates.items);
    free(workspace->ranking.items);
    for (size_t q = 0; q < WO_FLEX_MAX_NON_TERMINALS; q++) free(workspace->queues[q].items);
    free(workspace);
}

wo_flex_match_counts wo_flex_workspace_counts(const wo_flex_workspace *workspace) {
    return workspace->counts;
}

static wo_status check_children(const wo_flex_workspace *workspace, wo_error *error) {
    for (size_t node = 0; node < workspace->sentence->length; node++) {
        size_t children = wo_flex_child_count(workspace->nodes, node);
        if (children > WO_MAX_FLEXIBLE)
            return wo_fail(error, WO_OVER_LIMIT,
                           "word %d has %zu children, over the limit of %d that may float; split "
                           "the sentence, or let it through with --pass-over-limit",
                           workspace->nodes[node].position + 1, children, WO_MAX_FLEXIBLE);
    }
    return WO_OK;
}

wo_status wo_flex_begin_sentence(wo_flex_workspace *workspace, const wo_sentence *sentence,
                                 wo_error *error) {
    unsigned needs = workspace->decoder->needs;
    if (needs & ~wo_sentence_annotations(sentence))
        return wo_fail(error, WO_BAD_INPUT,
                       "a flex model needs %sa dependency tree, which this sentence lacks; give "
                       "CoNLL-U or word|tag|class|head:relation factors",
                       needs & WO_TAGS ? "tags and " : "");
    WO_TRY(wo_check_sentence(sentence, needs, error));
    size_t length = sentence->length;
    wo_arena *arena = &workspace->arena;
    wo_arena_reset(arena);
    wo_map_clear(&workspace->selection_cache);
    wo_sentence *used = WO_TAKE(arena, wo_sentence, 1);
    if (!used) return wo_no_memory(error);
    *used = *sentence;
    if (!(needs & WO_TAGS)) used->tags = NULL;
    workspace->sentence = used;
    wo_sentence folded = wo_look_up_sentence(workspace->decoder->profile, used, arena);
    workspace->nodes = wo_flex_nodes_of(&folded, arena);
    workspace->cells = wo_arena_zeroed(arena, length, sizeof *workspace->cells);
    workspace->copies = WO_TAKE(arena, wo_flex_vocab_entry, length);
    workspace->copy_lm_words = WO_TAKE(arena, uint32_t, length);
    workspace->word_features = WO_TAKE(arena, wo_flex_source_features, length);
    workspace->order_scores = wo_arena_take(arena, length, length * sizeof(float));
    if (arena->failed) return wo_no_memory(error);
    memset(workspace->order_scores, 0xff, length * length * sizeof(float)); /* NaN: not yet known */
    for (size_t node = 0; node < length; node++)
        wo_flex_word_features(workspace->nodes, node, &workspace->word_features[node]);
    return check_children(workspace, error);
}

uint32_t wo_flex_copy_word(wo_flex_workspace *workspace, size_t node) {
    const char *word = workspace->sentence->words[workspace->nodes[node].position];
    const char *form = wo_look_up_form(workspace->decoder->profile, word, &workspace->arena);
    workspace->copies[node] = wo_flex_vocab_entry_of(form, "_");
    workspace->copies[node].word = word;
    uint32_t lm_word = find_lm_word(workspace->decoder->lm, form, &workspace->spelling);
    workspace->copy_lm_words[node] = lm_word;
    workspace->arena.failed |= workspace->spelling.failed;
    return (uint32_t)(workspace->decoder->flex->word_count + node);
}

float wo_flex_selection_score(wo_flex_workspace *workspace, size_t node, uint32_t word) {
    uint64_t key = wo_scramble((uint64_t)node << 32 | word);
    uint32_t bits = wo_map_get(&workspace->selection_cache, key);
    float score;
    if (bits != WO_ABSENT) {
        memcpy(&score, &bits, sizeof score);
        return score;
    }
    score = wo_flex_outcome_score(&workspace->decoder->flex->classifier,
                                  &workspace->word_features[node], word);
    memcpy(&bits, &score, sizeof bits);
    workspace->arena.failed |= !wo_map_insert(&workspace->selection_cache, key, bits);
    return score;
}

/* Returns the child of `top` that dominates `node`, or `top` itself if that is the node. */
static size_t child_towards(const wo_flex_node *nodes, size_t top, size_t node) {
    while (node != top && nodes[node].parent != top) node = nodes[node].parent;
    return node;
}

float wo_flex_order_score(wo_flex_workspace *workspace, size_t before, size_t after) {
    size_t length = workspace->sentence->length;
    float *score = &workspace->order_scores[before * length + after];
    if (!isnan(*score)) return *score;
    const wo_flex_node *nodes = workspace->nodes;
    size_t top = wo_flex_common_ancestor(nodes, before, after);
    size_t a = child_towards(nodes, top, before), b = child_towards(nodes, top, after);
    bool in_source_order = nodes[a].position < nodes[b].position;
    wo_flex_source_features features;
    wo_flex_pair_features(nodes, in_source_order ? a : b, in_source_order ? b : a, &features);
    float odds = wo_flex_outcome_score(&workspace->decoder->flex->classifier, &features, 0);
    if (!in_source_order) odds = -odds;
    workspace->order_scores[after * length + before] = odds > 0 ? -odds : 0;
    *score = odds < 0 ? odds : 0;
    return *score;
}
