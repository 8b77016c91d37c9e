/* Exchange clustering: each word in turn moves to the class that most raises the likelihood of a
 * class bigram model, which is sum f(N(c, d)) - 2 sum f(N(c)) with f(x) = x log x.
 *
 * A word's neighbours are first summed by class. Each such class then adds to the gains of all the
 * candidates from one row of counts, and the counts are kept transposed too so that it is a row. */
#include <math.h>
#include <stdlib.h>

#include "core/classes/bigrams.h"
#include "core/classes/classes.h"
#include "core/formats/word.h"

enum { MAX_PASSES = 12, TABULATED = 1 << 16 };

typedef struct exchange {
    wo_bigrams bigrams;
    /* Words move among classes 1 to `movable`. Class 0 is for rare words, and the last for the ends
     * of sentences. */
    size_t movable, classes;
    uint32_t *class_of;
    int64_t *sizes;
    uint32_t *counts[WO_SIDES]; /* [side][d * classes + c]: how often class c has d on that side */
    double *x_log_x, *gains;
    /* These describe the word being moved: the counts of its neighbours by class, and how often it
     * follows itself. */
    uint32_t *neighbour_counts[WO_SIDES];
    uint32_t repeats;
} exchange;

static inline double f(const exchange *e, int64_t x) {
    return x < TABULATED ? e->x_log_x[x] : (double)x * log((double)x);
}

static void gather_neighbours(exchange *e, uint32_t word) {
    for (size_t side = 0; side < WO_SIDES; side++) {
        memset(e->neighbour_counts[side], 0, e->classes * sizeof *e->neighbour_counts[side]);
        e->repeats = 0;
        for (size_t i = e->bigrams.starts[side][word]; i < e->bigrams.starts[side][word + 1]; i++) {
            wo_neighbour other = e->bigrams.neighbours[side][i];
            if (other.word == word)
                e->repeats += other.count;
            else
                e->neighbour_counts[side][e->class_of[other.word]] += other.count;
        }
    }
}

static void add_bigram(exchange *e, size_t left, size_t right, uint32_t count) {
    e->counts[WO_BEFORE][left * e->classes + right] += count;
    e->counts[WO_AFTER][right * e->classes + left] += count;
}

/* Adds the gathered word to its class, or with a `sign` of -1 takes it out. */
static void count_word(exchange *e, uint32_t word, int sign) {
    size_t own = e->class_of[word];
    for (size_t other = 0; other < e->classes; other++) {
        if (e->neighbour_counts[WO_BEFORE][other])
            add_bigram(e, other, own, (uint32_t)sign * e->neighbour_counts[WO_BEFORE][other]);
        if (e->neighbour_counts[WO_AFTER][other])
            add_bigram(e, own, other, (uint32_t)sign * e->neighbour_counts[WO_AFTER][other]);
    }
    add_bigram(e, own, own, (uint32_t)sign * e->repeats);
    e->sizes[own] += sign * (int64_t)e->bigrams.frequency[word];
}

static uint32_t best_class(exchange *e, uint32_t word) {
    for (size_t c = 1; c <= e->movable; c++) {
        /* Both sides add to N(c, c). The loop below takes them one at a time, so correct for it. */
        int64_t self = e->counts[WO_AFTER][c * e->classes + c];
        int64_t before = e->neighbour_counts[WO_BEFORE][c],
                after = e->neighbour_counts[WO_AFTER][c];
        e->gains[c] = -2 * (f(e, e->sizes[c] + e->bigrams.frequency[word]) - f(e, e->sizes[c]));
        if (e->repeats || (before && after))
            e->gains[c] += f(e, self + before + after + e->repeats) - f(e, self + before) -
                           f(e, self + after) + f(e, self);
    }
    for (size_t side = 0; side < WO_SIDES; side++)
        for (size_t other = 0; other < e->classes; other++) {
            int64_t count = e->neighbour_counts[side][other];
            const uint32_t *row = &e->counts[side][other * e->classes];
            for (size_t c = 1; count && c <= e->movable; c++)
                e->gains[c] += f(e, row[c] + count) - f(e, row[c]);
        }
    uint32_t best = e->class_of[word];
    for (uint32_t c = 1; c <= e->movable; c++)
        if (e->gains[c] > e->gains[best] + 1e-9) best = c;
    return best;
}

static int compare_descending(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a < b) - (a > b);
}

/* Lists the words to cluster, most frequent first, and returns how many they are. Each entry has
 * the frequency in its high half and the word in its low half. */
static size_t rank_words(const wo_bigrams *bigrams, uint64_t *ranked) {
    size_t count = 0;
    for (size_t word = 0; word + 1 < bigrams->words; word++)
        if (bigrams->frequency[word] > 1)
            ranked[count++] = (uint64_t)bigrams->frequency[word] << 32 | word;
    qsort(ranked, count, sizeof *ranked, compare_descending);
    return count;
}

static void assign_initial_classes(exchange *e, const uint64_t *ranked, size_t count) {
    const wo_bigrams *bigrams = &e->bigrams;
    for (size_t x = 0; x < TABULATED; x++) e->x_log_x[x] = x ? (double)x * log((double)x) : 0;
    for (size_t i = 0; i < count; i++)
        e->class_of[(uint32_t)ranked[i]] = (uint32_t)(1 + i % e->movable);
    e->class_of[bigrams->words - 1] = (uint32_t)e->classes - 1;
    for (size_t word = 0; word < bigrams->words; word++) {
        e->sizes[e->class_of[word]] += bigrams->frequency[word];
        for (size_t i = bigrams->starts[WO_AFTER][word]; i < bigrams->starts[WO_AFTER][word + 1];
             i++) {
            wo_neighbour next = bigrams->neighbours[WO_AFTER][i];
            add_bigram(e, e->class_of[word], e->class_of[next.word], next.count);
        }
    }
}

static wo_status run_passes(exchange *e, const uint64_t *ranked, size_t count,
                            const wo_progress *progress, wo_error *error) {
    for (size_t pass = 0, moved = count; pass < MAX_PASSES && moved > count / 50; pass++) {
        moved = 0;
        for (size_t i = 0; i < count; i++) {
            if (i % 256 == 0)
                WO_TRY(
                    wo_report(progress, "clustering", pass * count + i, MAX_PASSES * count, error));
            uint32_t word = (uint32_t)ranked[i], old = e->class_of[word];
            gather_neighbours(e, word);
            count_word(e, word, -1);
            e->class_of[word] = best_class(e, word);
            count_word(e, word, 1);
            moved += e->class_of[word] != old;
        }
    }
    return WO_OK;
}

static wo_status cluster(const wo_corpus *corpus, uint32_t movable, const wo_progress *progress,
                         wo_arena *arena, wo_classes *classes, wo_error *error) {
    exchange e = {.movable = movable, .classes = movable + 2};
    WO_TRY(wo_count_bigrams(corpus, progress, arena, &e.bigrams, error));
    uint64_t *ranked = WO_TAKE(arena, uint64_t, e.bigrams.words);
    e.class_of = WO_TAKE_ZEROED(arena, uint32_t, e.bigrams.words);
    e.sizes = WO_TAKE_ZEROED(arena, int64_t, e.classes);
    e.x_log_x = WO_TAKE(arena, double, TABULATED);
    e.gains = WO_TAKE(arena, double, e.classes);
    for (size_t side = 0; side < WO_SIDES; side++) {
        e.counts[side] = WO_TAKE_ZEROED(arena, uint32_t, e.classes * e.classes);
        e.neighbour_counts[side] = WO_TAKE(arena, uint32_t, e.classes);
    }
    if (arena->failed) return wo_no_memory(error);

    size_t count = rank_words(&e.bigrams, ranked);
    assign_initial_classes(&e, ranked, count);
    WO_TRY(run_passes(&e, ranked, count, progress, error));
    for (size_t i = 0; i < count; i++) {
        uint32_t word = (uint32_t)ranked[i];
        uint64_t hash = wo_word_hash(wo_corpus_words(corpus)->strings[word]);
        if (!wo_map_insert(&classes->of_word, hash, e.class_of[word])) return wo_no_memory(error);
    }
    classes->count = movable;
    return WO_OK;
}

wo_status wo_cluster_words(const wo_corpus *corpus, uint32_t count, const wo_progress *progress,
                           wo_classes *classes, wo_error *error) {
    if (count < 1 || count > WO_MAX_CLUSTERS)
        return wo_fail(error, WO_BAD_INPUT, "the number of classes must be from 1 to %d",
                       WO_MAX_CLUSTERS);
    wo_arena arena = {0};
    wo_status status = cluster(corpus, count, progress, &arena, classes, error);
    wo_arena_free(&arena);
    return status;
}
