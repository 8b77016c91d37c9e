#include "training/lexicon/lexicon.h"

#include <stdlib.h>

#include "core/base/hash.h"

enum { SENTENCES_PER_REPORT = 4096 };

struct wo_lexicon {
    wo_map pairs;
    uint64_t *source_totals, *target_totals; /* by slot_of */
};

/* Returns a word's index in the totals. WO_NULL_WORD wraps round to 0. */
static uint32_t slot_of(uint32_t word) { return word + 1; }

static uint64_t key_of(uint32_t source, uint32_t target) {
    return wo_scramble((uint64_t)source << 32 | target);
}

static bool count_pair(wo_lexicon *lexicon, uint32_t source, uint32_t target) {
    uint32_t *count = wo_map_insert(&lexicon->pairs, key_of(source, target), 0);
    if (!count) return false;
    ++*count;
    lexicon->source_totals[slot_of(source)]++;
    lexicon->target_totals[slot_of(target)]++;
    return true;
}

static bool count_sentence(wo_lexicon *lexicon, const wo_corpus *source, const wo_corpus *target,
                           size_t index, wo_arena *arena) {
    size_t source_length, target_length;
    const uint32_t *source_ids = wo_corpus_word_ids(source, index, &source_length);
    const uint32_t *target_ids = wo_corpus_word_ids(target, index, &target_length);
    if (!source_length || !target_length) return true;
    wo_arena_reset(arena);
    bool *source_linked = WO_TAKE_ZEROED(arena, bool, source_length);
    bool *target_linked = WO_TAKE_ZEROED(arena, bool, target_length);
    wo_record record;
    bool counted = wo_corpus_get(source, index, arena, &record);
    for (size_t k = 0; counted && k < record.link_count; k++) {
        wo_link link = record.links[k];
        source_linked[link.source] = target_linked[link.target] = true;
        counted = count_pair(lexicon, source_ids[link.source], target_ids[link.target]);
    }
    for (size_t i = 0; counted && i < source_length; i++)
        if (!source_linked[i]) counted = count_pair(lexicon, source_ids[i], WO_NULL_WORD);
    for (size_t j = 0; counted && j < target_length; j++)
        if (!target_linked[j]) counted = count_pair(lexicon, WO_NULL_WORD, target_ids[j]);
    return counted;
}

static wo_status count_links(wo_lexicon *lexicon, const wo_corpus *source, const wo_corpus *target,
                             const wo_progress *progress, wo_arena *arena, wo_error *error) {
    lexicon->source_totals = calloc(wo_corpus_words(source)->count + 1, sizeof(uint64_t));
    lexicon->target_totals = calloc(wo_corpus_words(target)->count + 1, sizeof(uint64_t));
    if (!lexicon->source_totals || !lexicon->target_totals) return wo_no_memory(error);
    for (size_t s = 0, size = wo_corpus_size(source); s < size; s++) {
        if (s % SENTENCES_PER_REPORT == 0)
            WO_TRY(wo_report(progress, "counting links", s, size, error));
        if (!count_sentence(lexicon, source, target, s, arena)) return wo_no_memory(error);
    }
    return WO_OK;
}

wo_status wo_lexicon_new(const wo_corpus *source, const wo_corpus *target,
                         const wo_progress *progress, wo_lexicon **lexicon, wo_error *error) {
    *lexicon = calloc(1, sizeof **lexicon);
    if (!*lexicon) return wo_no_memory(error);
    wo_arena arena = {0};
    wo_status status = count_links(*lexicon, source, target, progress, &arena, error);
    wo_arena_free(&arena);
    if (status == WO_OK) return WO_OK;
    wo_lexicon_free(*lexicon);
    *lexicon = NULL;
    return status;
}

void wo_lexicon_free(wo_lexicon *lexicon) {
    if (!lexicon) return;
    wo_map_free(&lexicon->pairs);
    free(lexicon->source_totals);
    free(lexicon->target_totals);
    free(lexicon);
}

wo_lexical_scores wo_word_translation(const wo_lexicon *lexicon, uint32_t source, uint32_t target) {
    uint32_t count = wo_map_get(&lexicon->pairs, key_of(source, target));
    if (count == WO_ABSENT) return (wo_lexical_scores){0, 0};
    return (wo_lexical_scores){count / (double)lexicon->target_totals[slot_of(target)],
                               count / (double)lexicon->source_totals[slot_of(source)]};
}

wo_lexical_scores wo_lexical_weights(const wo_lexicon *lexicon, const uint32_t *source,
                                     size_t source_length, const uint32_t *target,
                                     size_t target_length, const wo_link *links,
                                     size_t link_count) {
    wo_lexical_scores weights = {1, 1};
    for (size_t i = 0; i < source_length; i++) {
        double sum = 0, linked_words = 0;
        for (const wo_link *link = links; link < links + link_count; link++) {
            if ((size_t)link->source != i) continue;
            sum +=
                wo_word_translation(lexicon, source[i], target[link->target]).source_given_target;
            linked_words++;
        }
        weights.source_given_target *=
            linked_words
                ? sum / linked_words
                : wo_word_translation(lexicon, source[i], WO_NULL_WORD).source_given_target;
    }
    for (size_t j = 0; j < target_length; j++) {
        double sum = 0, linked_words = 0;
        for (const wo_link *link = links; link < links + link_count; link++) {
            if ((size_t)link->target != j) continue;
            sum +=
                wo_word_translation(lexicon, source[link->source], target[j]).target_given_source;
            linked_words++;
        }
        weights.target_given_source *=
            linked_words
                ? sum / linked_words
                : wo_word_translation(lexicon, WO_NULL_WORD, target[j]).target_given_source;
    }
    return weights;
}
