#include "phrase/extraction/occurrences.h"

/* The least and the greatest of some positions. It is empty while `first` is past `last`. */
typedef struct extent {
    int32_t first, last;
} extent;

typedef struct sentence_pair {
    wo_phrase_pairs *pairs;
    int32_t source_words, target_words, max_length;
    uint32_t source_start, target_start;
    extent *sources_of; /* by target position */
} sentence_pair;

static const extent EMPTY_EXTENT = {INT32_MAX, -1};

static void widen(extent *range, int32_t position) {
    if (position < range->first) range->first = position;
    if (position > range->last) range->last = position;
}

static bool is_unaligned(const sentence_pair *pair, int32_t target) {
    return pair->sources_of[target].last < 0;
}

/* The two sentences' starts count as linked, and so do their ends. */
static bool is_linked(const sentence_pair *pair, int32_t source, int32_t target) {
    if (source < 0 || target < 0) return source == target;
    if (source == pair->source_words || target == pair->target_words)
        return source == pair->source_words && target == pair->target_words;
    const uint32_t *range = pair->pairs->first_link.items + pair->source_start + source;
    for (uint32_t k = range[0]; k < range[1]; k++)
        if (pair->pairs->linked.items[k] == pair->target_start + (uint32_t)target) return true;
    return false;
}

/* Returns Moses' word-based orientation. `target` is the word next to the target phrase, and
 * `monotone` and `swap` are the source words that it would be linked to in those orientations. */
static uint8_t orientation(const sentence_pair *pair, int32_t target, int32_t monotone,
                           int32_t swap) {
    bool in_order = is_linked(pair, monotone, target), swapped = is_linked(pair, swap, target);
    if (in_order == swapped) return WO_PHRASE_DISCONTINUOUS;
    return in_order ? WO_PHRASE_MONOTONE : WO_PHRASE_SWAP;
}

/* Returns whether no word of the target phrase is linked to a word outside the source phrase. */
static bool is_consistent(const sentence_pair *pair, extent source, extent target) {
    for (int32_t j = target.first; j <= target.last; j++)
        if (pair->sources_of[j].first < source.first || pair->sources_of[j].last > source.last)
            return false;
    return true;
}

/* Pairs `source` with the `minimal` target phrase that holds its links, and with each extension of
 * that phrase over unaligned words. */
static bool add_target_extensions(const sentence_pair *pair, extent source, extent minimal) {
    int32_t before = source.first - 1, after = source.last + 1;
    for (int32_t first = minimal.first; first >= 0 && minimal.last - first < pair->max_length;
         first--) {
        if (first < minimal.first && !is_unaligned(pair, first)) break;
        for (int32_t last = minimal.last;
             last < pair->target_words && last - first < pair->max_length; last++) {
            if (last > minimal.last && !is_unaligned(pair, last)) break;
            wo_phrase_occurrence found = {.source = pair->source_start + (uint32_t)source.first,
                                          .target = pair->target_start + (uint32_t)first,
                                          .source_length = (uint8_t)(after - source.first),
                                          .target_length = (uint8_t)(last + 1 - first),
                                          .backward = orientation(pair, first - 1, before, after),
                                          .forward = orientation(pair, last + 1, after, before)};
            if (!WO_PUSH(pair->pairs->occurrences, found)) return false;
        }
    }
    return true;
}

/* Adds the phrase pairs whose source phrase starts at `first`. */
static bool add_phrases_from(const sentence_pair *pair, int32_t first) {
    const uint32_t *first_link = pair->pairs->first_link.items + pair->source_start;
    extent target = EMPTY_EXTENT;
    for (int32_t last = first; last < pair->source_words && last - first < pair->max_length;
         last++) {
        for (uint32_t k = first_link[last]; k < first_link[last + 1]; k++)
            widen(&target, (int32_t)(pair->pairs->linked.items[k] - pair->target_start));
        if (target.last < 0) continue;
        if (target.last - target.first >= pair->max_length) break;
        extent source = {first, last};
        if (is_consistent(pair, source, target) && !add_target_extensions(pair, source, target))
            return false;
    }
    return true;
}

static bool append_words(wo_phrase_side *side, const uint32_t *words, size_t length) {
    if (!WO_RESERVE(side->words, length)) return false;
    memcpy(side->words.items + side->words.count, words, length * sizeof *words);
    side->words.count += length;
    return true;
}

static bool append_links(const sentence_pair *pair, const wo_link *links, size_t count) {
    wo_phrase_pairs *pairs = pair->pairs;
    for (int32_t j = 0; j < pair->target_words; j++) pair->sources_of[j] = EMPTY_EXTENT;
    if (!pairs->first_link.count && !WO_PUSH(pairs->first_link, 0)) return false;
    size_t k = 0;
    for (int32_t i = 0; i < pair->source_words; i++) {
        for (; k < count && links[k].source == i; k++) {
            widen(&pair->sources_of[links[k].target], i);
            if (!WO_PUSH(pairs->linked, pair->target_start + (uint32_t)links[k].target))
                return false;
        }
        if (!WO_PUSH(pairs->first_link, (uint32_t)pairs->linked.count)) return false;
    }
    return true;
}

bool wo_phrase_add_occurrences(wo_phrase_pairs *pairs, const uint32_t *source, size_t source_length,
                               const uint32_t *target, size_t target_length, const wo_link *links,
                               size_t link_count, wo_arena *arena) {
    sentence_pair pair = {.pairs = pairs,
                          .source_words = (int32_t)source_length,
                          .target_words = (int32_t)target_length,
                          .max_length = (int32_t)pairs->options.max_length,
                          .source_start = (uint32_t)pairs->source.words.count,
                          .target_start = (uint32_t)pairs->target.words.count,
                          .sources_of = WO_TAKE(arena, extent, target_length)};
    bool added = pair.sources_of && append_words(&pairs->source, source, source_length) &&
                 append_words(&pairs->target, target, target_length) &&
                 append_links(&pair, links, link_count);
    for (int32_t first = 0; added && first < pair.source_words; first++)
        added = add_phrases_from(&pair, first);
    return added;
}

size_t wo_phrase_occurrence_links(const wo_phrase_pairs *pairs,
                                  const wo_phrase_occurrence *occurrence, wo_link *links) {
    const uint32_t *first_link = pairs->first_link.items + occurrence->source;
    size_t count = 0;
    for (int32_t i = 0; i < occurrence->source_length; i++)
        for (uint32_t k = first_link[i]; k < first_link[i + 1]; k++)
            links[count++] = (wo_link){i, (int32_t)(pairs->linked.items[k] - occurrence->target)};
    return count;
}
