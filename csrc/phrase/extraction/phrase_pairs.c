#include <math.h>
#include <stdlib.h>

#include "core/base/hash.h"
#include "core/formats/spelling.h"
#include "core/formats/word.h"
#include "phrase/extraction/occurrences.h"

enum { SENTENCES_PER_REPORT = 1024 };

typedef struct numbered_spelling {
    const char *spelling;
    uint32_t id;
} numbered_spelling;

/* Compares two words in byte order as they stand in a table, where a space follows each. */
static int compare_spellings(const void *left, const void *right) {
    const char *a = ((const numbered_spelling *)left)->spelling;
    const char *b = ((const numbered_spelling *)right)->spelling;
    while (*a && *a == *b) {
        a++;
        b++;
    }
    return (unsigned char)(*a ? *a : ' ') - (unsigned char)(*b ? *b : ' ');
}

/* Escapes the words of one side and ranks them in byte order, so that sorting can compare numbers
 * instead of strings. */
static wo_status rank_words(wo_phrase_side *side, const wo_vocab *words, wo_arena *arena,
                            wo_error *error) {
    side->spelling_of = calloc(words->count + 1, sizeof(uint32_t));
    side->rank_of = calloc(words->count + 1, sizeof(uint32_t));
    uint32_t separator = wo_vocab_add(&side->spellings, wo_text_of("|||"));
    if (!side->spelling_of || !side->rank_of || separator == WO_ABSENT) return wo_no_memory(error);
    WO_TRY(wo_escape_vocab(words, &side->spellings, side->spelling_of, error));

    size_t count = side->spellings.count;
    numbered_spelling *sorted = WO_TAKE(arena, numbered_spelling, count);
    uint32_t *ranks = WO_TAKE(arena, uint32_t, count);
    if (arena->failed) return wo_no_memory(error);
    for (uint32_t id = 0; id < count; id++)
        sorted[id] = (numbered_spelling){side->spellings.strings[id], id};
    qsort(sorted, count, sizeof *sorted, compare_spellings);
    for (uint32_t rank = 0; rank < count; rank++) ranks[sorted[rank].id] = rank;
    for (size_t word = 0; word < words->count; word++)
        side->rank_of[word] = ranks[side->spelling_of[word]];
    side->separator_rank = ranks[separator];
    return WO_OK;
}

/* Cuts the words, in byte order, into bins that occur about equally often. */
static wo_status choose_bins(wo_phrase_side *side, const wo_corpus *corpus, wo_arena *arena,
                             wo_error *error) {
    size_t *counts = WO_TAKE_ZEROED(arena, size_t, side->spellings.count), total = 0;
    side->bin_of = malloc(side->spellings.count);
    if (!counts || !side->bin_of) return wo_no_memory(error);
    for (size_t s = 0; s < wo_corpus_size(corpus); s++) {
        size_t length;
        const uint32_t *ids = wo_corpus_word_ids(corpus, s, &length);
        for (size_t i = 0; i < length; i++) counts[side->rank_of[ids[i]]]++;
        total += length;
    }
    size_t before = 0;
    for (size_t rank = 0; rank < side->spellings.count; rank++) {
        side->bin_of[rank] = (uint8_t)(before * WO_PHRASE_BINS / (total + 1));
        before += counts[rank];
    }
    return WO_OK;
}

/* Moves the occurrences in hand to the bins of one side. */
static wo_status distribute_to_bins(wo_phrase_pairs *pairs, wo_phrase_side *side, wo_error *error) {
    for (size_t i = 0; i < pairs->occurrences.count; i++) {
        wo_phrase_occurrence occurrence = pairs->occurrences.items[i];
        uint32_t start = side == &pairs->source ? occurrence.source : occurrence.target;
        wo_phrase_bin *bin = &side->bins[side->bin_of[side->rank_of[side->words.items[start]]]];
        WO_TRY(wo_phrase_add_to_bin(&pairs->store, bin, occurrence, error));
    }
    pairs->occurrences.count = 0;
    return WO_OK;
}

static wo_status find_occurrences(wo_phrase_pairs *pairs, const wo_corpus *source,
                                  const wo_corpus *target, const wo_progress *progress,
                                  wo_arena *arena, wo_error *error) {
    for (size_t s = 0, size = wo_corpus_size(source); s < size; s++) {
        size_t source_length, target_length;
        if (s % SENTENCES_PER_REPORT == 0)
            WO_TRY(wo_report(progress, "extracting phrases", s, size, error));
        const uint32_t *source_ids = wo_corpus_word_ids(source, s, &source_length);
        const uint32_t *target_ids = wo_corpus_word_ids(target, s, &target_length);
        if (!source_length || !target_length) continue;
        wo_record record;
        wo_arena_reset(arena);
        if (!wo_corpus_get(source, s, arena, &record) ||
            !wo_phrase_add_occurrences(pairs, source_ids, source_length, target_ids, target_length,
                                       record.links, record.link_count, arena))
            return wo_no_memory(error);
        pairs->occurrence_count += pairs->occurrences.count;
        WO_TRY(distribute_to_bins(pairs, &pairs->target, error));
        if ((pairs->occurrence_count | pairs->linked.count | pairs->source.words.count |
             pairs->target.words.count) > UINT32_MAX)
            return wo_fail(error, WO_OVER_LIMIT,
                           "the bitext has over 4 billion words or phrase pairs; use a part of it");
    }
    if (pairs->occurrence_count) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT, "the links allow no phrase pair; align the text again");
}

/* Counts each target phrase, and moves the occurrences from the target's bins to the source's. */
static wo_status count_targets(wo_phrase_pairs *pairs, const wo_progress *progress,
                               wo_error *error) {
    for (size_t b = 0, done = 0; b < WO_PHRASE_BINS; b++) {
        WO_TRY(
            wo_phrase_take_bin(&pairs->store, &pairs->target.bins[b], &pairs->occurrences, error));
        WO_TRY(wo_phrase_sort_occurrences(pairs, WO_PHRASE_SAME_TARGET, done, progress, error));
        for (size_t begin = 0, end; begin < pairs->occurrences.count; begin = end) {
            end = wo_phrase_run_end(pairs, begin, WO_PHRASE_SAME_TARGET);
            for (size_t i = begin; i < end; i++)
                pairs->occurrences.items[i].target_count = (uint32_t)(end - begin);
        }
        done += pairs->occurrences.count;
        WO_TRY(distribute_to_bins(pairs, &pairs->source, error));
    }
    return WO_OK;
}

/* Puts each of the source's bins in the order of the tables, and counts the pairs that occur each
 * small number of times. */
static wo_status count_pairs(wo_phrase_pairs *pairs, double *count_of_counts,
                             const wo_progress *progress, wo_error *error) {
    wo_phrase_occurrence_list *list = &pairs->occurrences;
    for (size_t b = 0, done = 0; b < WO_PHRASE_BINS; b++) {
        wo_phrase_bin *bin = &pairs->source.bins[b];
        WO_TRY(wo_phrase_take_bin(&pairs->store, bin, list, error));
        WO_TRY(wo_phrase_sort_occurrences(pairs, WO_PHRASE_SAME_LINKS, done, progress, error));
        for (size_t begin = 0, end; begin < list->count; begin = end) {
            end = wo_phrase_run_end(pairs, begin, WO_PHRASE_SAME_PAIR);
            if (end - begin <= WO_PHRASE_GOOD_TURING_LIMIT) count_of_counts[end - begin]++;
        }
        for (size_t i = 0; i < list->count; i++)
            WO_TRY(wo_phrase_add_to_bin(&pairs->store, bin, list->items[i], error));
        done += list->count;
    }
    list->count = 0;
    return WO_OK;
}

/* Computes the Good-Turing discount of each small count. As in Moses, each is kept between the
 * discount of the count before it and 1. */
static void estimate_discounts(wo_phrase_pairs *pairs, const double *count_of_counts) {
    pairs->discounts[0] = 0.01;
    for (int c = 1; c < WO_PHRASE_GOOD_TURING_LIMIT; c++) {
        double factor = (c + 1) * (count_of_counts[c + 1] + 0.1) / (c * (count_of_counts[c] + 0.1));
        pairs->discounts[c] = fmax(pairs->discounts[c - 1], fmin(factor, 1));
    }
}

static bool build_source_filter(wo_phrase_pairs *pairs, const wo_corpus *wanted) {
    const char *const *strings = wo_corpus_words(wanted)->strings;
    for (size_t s = 0; s < wo_corpus_size(wanted); s++) {
        size_t length;
        const uint32_t *ids = wo_corpus_word_ids(wanted, s, &length);
        for (size_t begin = 0; begin < length; begin++) {
            uint64_t hash = 0;
            for (size_t i = begin; i < length && i - begin < pairs->options.max_length; i++) {
                hash = wo_hash_pair(hash, wo_word_hash(strings[ids[i]]));
                if (!wo_map_insert(&pairs->source_filter, hash, 0)) return false;
            }
        }
    }
    return true;
}

bool wo_phrase_passes_filter(const wo_phrase_pairs *pairs, const wo_phrase_occurrence *occurrence) {
    if (!pairs->source_filter.count) return true;
    const wo_phrase_side *side = &pairs->source;
    uint64_t hash = 0;
    for (size_t i = 0; i < occurrence->source_length; i++)
        hash =
            wo_hash_pair(hash, wo_word_hash(wo_phrase_spelling_at(side, occurrence->source + i)));
    return wo_map_get(&pairs->source_filter, hash) != WO_ABSENT;
}

static wo_status extract(wo_phrase_pairs *pairs, const wo_corpus *source, const wo_corpus *target,
                         const wo_progress *progress, wo_arena *arena, wo_error *error) {
    WO_TRY(rank_words(&pairs->source, wo_corpus_words(source), arena, error));
    WO_TRY(rank_words(&pairs->target, wo_corpus_words(target), arena, error));
    WO_TRY(choose_bins(&pairs->source, source, arena, error));
    WO_TRY(choose_bins(&pairs->target, target, arena, error));
    WO_TRY(wo_lexicon_new(source, target, progress, &pairs->lexicon, error));
    WO_TRY(find_occurrences(pairs, source, target, progress, arena, error));
    if (pairs->options.wanted && !build_source_filter(pairs, pairs->options.wanted))
        return wo_no_memory(error);
    double count_of_counts[WO_PHRASE_GOOD_TURING_LIMIT + 1] = {0};
    WO_TRY(count_targets(pairs, progress, error));
    WO_TRY(count_pairs(pairs, count_of_counts, progress, error));
    estimate_discounts(pairs, count_of_counts);
    return WO_OK;
}

wo_status wo_phrase_extract(const wo_corpus *source, const wo_corpus *target,
                            const wo_phrase_extraction_options *options,
                            const wo_progress *progress, wo_phrase_pairs **pairs, wo_error *error) {
    *pairs = calloc(1, sizeof **pairs);
    if (!*pairs) return wo_no_memory(error);
    (*pairs)->options = *options;
    (*pairs)->store = (wo_phrase_bin_store){options->memory, .descriptor = options->spill_file};
    wo_arena arena = {0};
    wo_status status = extract(*pairs, source, target, progress, &arena, error);
    wo_arena_free(&arena);
    if (status == WO_OK) return WO_OK;
    wo_phrase_pairs_free(*pairs);
    *pairs = NULL;
    return status;
}

static void free_side(wo_phrase_side *side) {
    free(side->words.items);
    wo_vocab_free(&side->spellings);
    free(side->spelling_of);
    free(side->rank_of);
    free(side->bin_of);
    for (size_t b = 0; b < WO_PHRASE_BINS; b++) wo_phrase_free_bin(&side->bins[b]);
}

void wo_phrase_pairs_free(wo_phrase_pairs *pairs) {
    if (!pairs) return;
    free_side(&pairs->source);
    free_side(&pairs->target);
    free(pairs->first_link.items);
    free(pairs->linked.items);
    free(pairs->occurrences.items);
    free(pairs->store.free_places.items);
    wo_lexicon_free(pairs->lexicon);
    wo_map_free(&pairs->source_filter);
    free(pairs);
}

size_t wo_phrase_occurrence_count(const wo_phrase_pairs *pairs) { return pairs->occurrence_count; }
