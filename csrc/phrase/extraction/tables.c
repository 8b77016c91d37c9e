#include <math.h>
#include <stdlib.h>

#include "core/formats/links.h"
#include "phrase/extraction/occurrences.h"

enum {
    OCCURRENCES_AT_ONCE = 1 << 15,
    MAX_LINKS = WO_PHRASE_MAX_EXTRACTED_WORDS * WO_PHRASE_MAX_EXTRACTED_WORDS
};
static const double ORIENTATION_SMOOTHING = 0.5;

/* A run of occurrences of one pair. */
typedef struct translation {
    const wo_phrase_occurrence *first, *commonest_links;
    size_t count;
    wo_lexical_scores lexical;
} translation;

typedef WO_ARRAY(translation) translation_list;

/* Scores a run of occurrences of one pair. The lexical weights use the pair's most frequent
 * links. */
static translation summarise(const wo_phrase_pairs *pairs, size_t begin, size_t end) {
    const wo_phrase_occurrence *items = pairs->occurrences.items, *best = &items[begin];
    for (size_t at = begin, next, longest = 0; at < end; at = next) {
        next = wo_phrase_run_end(pairs, at, WO_PHRASE_SAME_LINKS);
        if (next - at > longest) {
            longest = next - at;
            best = &items[at];
        }
    }
    wo_link links[MAX_LINKS];
    size_t link_count = wo_phrase_occurrence_links(pairs, best, links);
    wo_lexical_scores lexical = wo_lexical_weights(
        pairs->lexicon, pairs->source.words.items + best->source, best->source_length,
        pairs->target.words.items + best->target, best->target_length, links, link_count);
    return (translation){&items[begin], best, end - begin, lexical};
}

static int in_table_order(const void *left, const void *right) {
    const translation *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

/* Most pairs are seen once, so the other three scores decide between equal counts. */
static double tie_break_score(const translation *t) {
    return t->lexical.source_given_target * t->lexical.target_given_source / t->first->target_count;
}

static int best_first(const void *left, const void *right) {
    const translation *a = left, *b = right;
    if (a->count != b->count) return a->count > b->count ? -1 : 1;
    if (tie_break_score(a) != tie_break_score(b))
        return tie_break_score(a) > tie_break_score(b) ? -1 : 1;
    return in_table_order(a, b);
}

/* Lists the translations in a run of one source phrase that the options keep, in the table's
 * order. */
static bool list_translations(const wo_phrase_pairs *pairs, size_t begin, size_t end,
                              translation_list *list) {
    size_t limit = pairs->options.max_translations;
    size_t min_count =
        pairs->occurrences.items[begin].source_length > 1 ? pairs->options.min_count : 1;
    for (size_t at = begin, next; at < end; at = next) {
        next = wo_phrase_run_end(pairs, at, WO_PHRASE_SAME_PAIR);
        if (next - at >= min_count && !WO_PUSH(*list, summarise(pairs, at, next))) return false;
    }
    if (limit && list->count > limit) {
        qsort(list->items, list->count, sizeof *list->items, best_first);
        list->count = limit;
        qsort(list->items, list->count, sizeof *list->items, in_table_order);
    }
    return true;
}

/* Writes a space, and then the probability to about six significant digits. */
static void put_probability(wo_buffer *out, double probability) {
    wo_put_char(out, ' ');
    if (probability >= 0.01) {
        wo_put_decimal(out, probability, probability >= 0.1 ? 6 : 7);
        return;
    }
    /* Decoders read floats, which hold nothing much smaller. */
    probability = fmax(probability, 1e-37);
    double exponent = floor(log10(probability));
    wo_put_decimal(out, probability * pow(10, -exponent), 5);
    wo_put_char(out, 'e');
    wo_put_integer(out, (int64_t)exponent);
}

static void put_phrase(wo_buffer *out, const wo_phrase_side *side, size_t start, size_t length) {
    for (size_t i = start; i < start + length; i++) {
        wo_put_string(out, wo_phrase_spelling_at(side, i));
        wo_put_char(out, ' ');
    }
    wo_put_string(out, "|||");
}

static void put_pair(wo_buffer *out, const wo_phrase_pairs *pairs,
                     const wo_phrase_occurrence *pair) {
    put_phrase(out, &pairs->source, pair->source, pair->source_length);
    wo_put_char(out, ' ');
    put_phrase(out, &pairs->target, pair->target, pair->target_length);
}

static void put_phrase_entry(wo_buffer *out, const wo_phrase_pairs *pairs, const translation *t,
                             size_t source_count) {
    double count = (double)t->count;
    if (t->count < WO_PHRASE_GOOD_TURING_LIMIT) count *= pairs->discounts[t->count];
    put_pair(out, pairs, t->first);
    put_probability(out, count / t->first->target_count);
    put_probability(out, t->lexical.source_given_target);
    put_probability(out, count / (double)source_count);
    put_probability(out, t->lexical.target_given_source);
    wo_put_string(out, " ||| ");
    wo_link links[MAX_LINKS];
    wo_put_links(out, links, wo_phrase_occurrence_links(pairs, t->commonest_links, links));
    wo_put_string(out, " |||");
    const size_t counts[] = {t->first->target_count, source_count, t->count};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        wo_put_char(out, ' ');
        wo_put_integer(out, (int64_t)counts[i]);
    }
    wo_put_char(out, '\n');
}

static void put_reordering_entry(wo_buffer *out, const wo_phrase_pairs *pairs,
                                 const translation *t) {
    double counts[2 * WO_PHRASE_ORIENTATIONS] = {0};
    for (const wo_phrase_occurrence *o = t->first; o < t->first + t->count; o++) {
        counts[o->backward]++;
        counts[WO_PHRASE_ORIENTATIONS + o->forward]++;
    }
    double total = (double)t->count + WO_PHRASE_ORIENTATIONS * ORIENTATION_SMOOTHING;
    put_pair(out, pairs, t->first);
    for (size_t i = 0; i < 2 * WO_PHRASE_ORIENTATIONS; i++)
        put_probability(out, (counts[i] + ORIENTATION_SMOOTHING) / total);
    wo_put_char(out, '\n');
}

wo_status wo_phrase_put_tables(wo_phrase_pairs *pairs, size_t *done, wo_buffer *phrases,
                               wo_buffer *reordering, wo_error *error) {
    size_t *end = &pairs->next_occurrence;
    while (*end == pairs->occurrences.count && pairs->next_bin < WO_PHRASE_BINS) {
        wo_phrase_bin *bin = &pairs->source.bins[pairs->next_bin++];
        *end = 0;
        WO_TRY(wo_phrase_take_bin(&pairs->store, bin, &pairs->occurrences, error));
    }
    translation_list list = {0};
    for (size_t stop = *end + OCCURRENCES_AT_ONCE;
         *end < stop && *end < pairs->occurrences.count;) {
        size_t begin = *end;
        *end = wo_phrase_run_end(pairs, begin, WO_PHRASE_SAME_SOURCE);
        *done += *end - begin;
        if (!wo_phrase_passes_filter(pairs, &pairs->occurrences.items[begin])) continue;
        list.count = 0;
        phrases->failed |= !list_translations(pairs, begin, *end, &list);
        for (size_t i = 0; i < list.count; i++) {
            put_phrase_entry(phrases, pairs, &list.items[i], *end - begin);
            put_reordering_entry(reordering, pairs, &list.items[i]);
        }
    }
    free(list.items);
    return phrases->failed || reordering->failed ? wo_no_memory(error) : WO_OK;
}
