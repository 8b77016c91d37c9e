/* Multikey quicksort (Bentley and Sedgewick, 1997), in place. An occurrence's keys are the ranks of
 * the words on its line in the table, separators included, and last a hash of its links. Only the
 * key in use is fetched, so partitioning stays in the cache, and each split records how many keys
 * its neighbours share, so runs are found later without reading any words. */
#include <stdlib.h>

#include "core/base/random.h"
#include "phrase/extraction/occurrences.h"

enum { WORK_PER_REPORT = 1 << 22 };

typedef struct sorter {
    wo_phrase_pairs *pairs;
    wo_phrase_grouping grouping;
    const wo_progress *progress;
    uint64_t random;
    size_t work, done, sorted;
    uint8_t *shared_keys; /* by position, until the `key` fields are free to take them */
} sorter;

/* Returns how many leading keys must be equal for occurrences to have `grouping` in common. */
static size_t key_count(const wo_phrase_occurrence *occurrence, wo_phrase_grouping grouping) {
    size_t source = occurrence->source_length + 1u, target = occurrence->target_length + 1u;
    if (grouping == WO_PHRASE_SAME_TARGET) return target;
    if (grouping == WO_PHRASE_SAME_SOURCE) return source;
    return source + target + (grouping == WO_PHRASE_SAME_LINKS);
}

static uint32_t word_key(const wo_phrase_side *side, uint32_t start, size_t length, size_t depth) {
    return depth < length ? side->rank_of[side->words.items[start + depth]] : side->separator_rank;
}

static uint32_t key_at(const sorter *s, const wo_phrase_occurrence *occurrence, size_t depth) {
    if (s->grouping != WO_PHRASE_SAME_TARGET) {
        if (depth <= occurrence->source_length)
            return word_key(&s->pairs->source, occurrence->source, occurrence->source_length,
                            depth);
        depth -= occurrence->source_length + 1u;
    }
    if (depth <= occurrence->target_length)
        return word_key(&s->pairs->target, occurrence->target, occurrence->target_length, depth);
    wo_link links[WO_PHRASE_MAX_EXTRACTED_WORDS * WO_PHRASE_MAX_EXTRACTED_WORDS];
    size_t count = wo_phrase_occurrence_links(s->pairs, occurrence, links);
    return (uint32_t)wo_hash_text((wo_text){(const char *)links, count * sizeof *links});
}

static wo_status count_work(sorter *s, size_t work, wo_error *error) {
    s->work += work;
    if (s->work < WORK_PER_REPORT) return WO_OK;
    s->work = 0;
    const char *stage =
        s->grouping == WO_PHRASE_SAME_TARGET ? "counting phrases" : "counting pairs";
    return wo_report(s->progress, stage, s->done + s->sorted, s->pairs->occurrence_count, error);
}

static void swap(wo_phrase_occurrence *a, wo_phrase_occurrence *b) {
    wo_phrase_occurrence kept = *a;
    *a = *b;
    *b = kept;
}

static wo_status sort_from(sorter *s, size_t begin, size_t end, size_t depth, wo_error *error);

/* Sorts a range whose `key` fields already hold the keys at `depth`, by three-way partitioning. */
static wo_status partition_and_sort(sorter *s, size_t begin, size_t end, size_t depth,
                                    wo_error *error) {
    wo_phrase_occurrence *items = s->pairs->occurrences.items;
    while (end - begin > 1) {
        s->sorted = begin;
        WO_TRY(count_work(s, end - begin, error));
        uint32_t pivot = items[begin + wo_random(&s->random) % (end - begin)].key;
        size_t equal = begin, greater = end;
        for (size_t at = begin; at < greater;) {
            if (items[at].key < pivot)
                swap(&items[equal++], &items[at++]);
            else if (items[at].key > pivot)
                swap(&items[--greater], &items[at]);
            else
                at++;
        }
        if (equal > begin) s->shared_keys[equal] = (uint8_t)depth;
        if (greater < end) s->shared_keys[greater] = (uint8_t)depth;
        WO_TRY(partition_and_sort(s, begin, equal, depth, error));
        if (depth + 1 < key_count(&items[equal], s->grouping))
            WO_TRY(sort_from(s, equal, greater, depth + 1, error));
        begin = greater;
    }
    return WO_OK;
}

static wo_status sort_from(sorter *s, size_t begin, size_t end, size_t depth, wo_error *error) {
    if (end - begin < 2) return WO_OK;
    wo_phrase_occurrence *items = s->pairs->occurrences.items;
    for (size_t at = begin; at < end; at++) {
        items[at].key = key_at(s, &items[at], depth);
        WO_TRY(count_work(s, 1, error));
    }
    return partition_and_sort(s, begin, end, depth, error);
}

wo_status wo_phrase_sort_occurrences(wo_phrase_pairs *pairs, wo_phrase_grouping grouping,
                                     size_t done, const wo_progress *progress, wo_error *error) {
    size_t count = pairs->occurrences.count;
    /* The work starts full, so that a bin too small for a report of its own still makes one. */
    sorter s = {pairs,        grouping,
                progress,     .work = WORK_PER_REPORT,
                .done = done, .shared_keys = malloc(count + 1)};
    if (!s.shared_keys) return wo_no_memory(error);
    memset(s.shared_keys, UINT8_MAX, count);
    wo_status status = sort_from(&s, 0, count, 0, error);
    for (size_t i = 0; i < count; i++) pairs->occurrences.items[i].key = s.shared_keys[i];
    free(s.shared_keys);
    return status;
}

size_t wo_phrase_run_end(const wo_phrase_pairs *pairs, size_t begin, wo_phrase_grouping grouping) {
    size_t keys = key_count(&pairs->occurrences.items[begin], grouping), end = begin + 1;
    while (end < pairs->occurrences.count && pairs->occurrences.items[end].key >= keys) end++;
    return end;
}
