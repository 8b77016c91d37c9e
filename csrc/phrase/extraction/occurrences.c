#include "phrase/extraction/occurrences.h"

/* The least and the greatest of some positions. It is empty while `first` is past `last`. */
typedef struct extent {
    int32_t first, last;
} extent;

typedef struct sentence_pair {
    wo_phrase_pairs *pairs;
    int32_t n, m, max_length;
    uint32_t source_start, target_start;
    extent *sources_of; /* by target position */
} sentence_pair;

static const extent NOTHING = {INT32_MAX, -1};

static void widen(extent *range, int32_t position) {
    if (position < range->first) range->first = position;
    if (position > range->last) range->last = position;
}

static bool is_unaligned(const sentence_pair *s, int32_t target) {
    return s->sources_of[target].last < 0;
}

/* The two sentences' starts count as linked, and so do their ends. */
static bool is_linked(const sentence_pair *s, int32_t source, int32_t target) {
    if (source < 0 || target < 0) return source == target;
    if (source == s->n || target == s->m) return source == s->n && target == s->m;
    const uint32_t *range = s->pairs->first_link.items + s->source_start + source;
    for (uint32_t k = range[0]; k < range[1]; k++)
        if (s->pairs->linked.items[k] == s->target_start + (uint32_t)target) return true;
    return false;
}

static uint8_t orientation(const sentence_pair *s, int32_t target, int32_t monotone, int32_t swap) {
    bool in_order = is_linked(s, monotone, target), swapped = is_linked(s, swap, target);
    return in_order == swapped ? WO_PHRASE_DISCONTINUOUS
           : in_order          ? WO_PHRASE_MONOTONE
                               : WO_PHRASE_SWAP;
}

static bool is_consistent(const sentence_pair *s, extent source, extent target) {
    for (int32_t j = target.first; j <= target.last; j++)
        if (s->sources_of[j].first < source.first || s->sources_of[j].last > source.last)
            return false;
    return true;
}

/* Pairs `source` with `core`, and with each widening of it over unaligned words. */
static bool add_widenings(const sentence_pair *s, extent source, extent core) {
    int32_t before = source.first - 1, after = source.last + 1;
    for (int32_t first = core.first; first >= 0 && core.last - first < s->max_length; first--) {
        if (first < core.first && !is_unaligned(s, first)) break;
        for (int32_t last = core.last; last < s->m && last - first < s->max_length; last++) {
            if (last > core.last && !is_unaligned(s, last)) break;
            wo_phrase_occurrence found = {.source = s->source_start + (uint32_t)source.first,
                                          .target = s->target_start + (uint32_t)first,
                                          .source_length = (uint8_t)(after - source.first),
                                          .target_length = (uint8_t)(last + 1 - first),
                                          .previous = orientation(s, first - 1, before, after),
                                          .next = orientation(s, last + 1, after, before)};
            if (!WO_PUSH(s->pairs->occurrences, found)) return false;
        }
    }
    return true;
}

static bool add_phrases_from(const sentence_pair *s, int32_t first) {
    const uint32_t *first_link = s->pairs->first_link.items + s->source_start;
    extent target = NOTHING;
    for (int32_t last = first; last < s->n && last - first < s->max_length; last++) {
        for (uint32_t k = first_link[last]; k < first_link[last + 1]; k++)
            widen(&target, (int32_t)(s->pairs->linked.items[k] - s->target_start));
        if (target.last < 0) continue;
        if (target.last - target.first >= s->max_length) break;
        extent source = {first, last};
        if (is_consistent(s, source, target) && !add_widenings(s, source, target)) return false;
    }
    return true;
}

static bool append_words(wo_phrase_side *side, const uint32_t *words, size_t length) {
    if (!WO_RESERVE(side->words, length)) return false;
    memcpy(side->words.items + side->words.count, words, length * sizeof *words);
    side->words.count += length;
    return true;
}

static bool append_links(const sentence_pair *s, const wo_link *links, size_t count) {
    wo_phrase_pairs *pairs = s->pairs;
    for (int32_t j = 0; j < s->m; j++) s->sources_of[j] = NOTHING;
    if (!pairs->first_link.count && !WO_PUSH(pairs->first_link, 0)) return false;
    size_t k = 0;
    for (int32_t i = 0; i < s->n; i++) {
        for (; k < count && links[k].source == i; k++) {
            widen(&s->sources_of[links[k].target], i);
            if (!WO_PUSH(pairs->linked, s->target_start + (uint32_t)links[k].target)) return false;
        }
        if (!WO_PUSH(pairs->first_link, (uint32_t)pairs->linked.count)) return false;
    }
    return true;
}

bool wo_phrase_add_occurrences(wo_phrase_pairs *pairs, const uint32_t *source, size_t source_length,
                               const uint32_t *target, size_t target_length, const wo_link *links,
                               size_t link_count, wo_arena *arena) {
    sentence_pair s = {.pairs = pairs,
                       .n = (int32_t)source_length,
                       .m = (int32_t)target_length,
                       .max_length = (int32_t)pairs->options.max_length,
                       .source_start = (uint32_t)pairs->source.words.count,
                       .target_start = (uint32_t)pairs->target.words.count,
                       .sources_of = WO_TAKE(arena, extent, target_length)};
    bool added = s.sources_of && append_words(&pairs->source, source, source_length) &&
                 append_words(&pairs->target, target, target_length) &&
                 append_links(&s, links, link_count);
    for (int32_t first = 0; added && first < s.n; first++) added = add_phrases_from(&s, first);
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
