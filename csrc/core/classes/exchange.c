/* Exchange clustering: each word in turn moves to the class that most raises the likelihood of a
 * class bigram model, which is sum f(N(c, d)) - 2 sum f(N(c)) with f(x) = x log x.
 *
 * A word's neighbours are first summed by class. Each such class then adds to the gains of all the
 * candidates from one row of counts, and the counts are kept transposed too so that it is a row.
 *
 * Words choose their classes a block at a time, on any number of threads, and only then move. The
 * blocks depend on the corpus alone, and so do the classes. */
#include <math.h>
#include <stdlib.h>

#include "core/base/thread_pool.h"
#include "core/classes/bigrams.h"
#include "core/classes/classes.h"
#include "core/formats/word.h"

enum { MAX_PASSES = 12, TABULATED = 1 << 16, MAX_CLASSES = WO_MAX_CLUSTERS + 2 };
/* A word does not see the moves of the others in its block. So a block holds at most this fraction
 * of the number of words before it, and the commonest words move one at a time. So do all the words
 * of a small vocabulary, which takes too little time to gain from threads. */
enum { BLOCK_FRACTION = 16, MAX_BLOCK = 128, SMALL_VOCABULARY = 1024, MAX_THREADS = 16 };

typedef struct exchange {
    wo_bigrams bigrams;
    /* Words move among classes 1 to `movable`. Class 0 is for rare words, and the last for the ends
     * of sentences. */
    size_t movable, classes;
    uint32_t *class_of;
    int64_t *sizes;
    uint32_t *counts[WO_SIDES]; /* [side][d * classes + c]: how often class c has d on that side */
    double *steps[WO_SIDES];    /* f(count + 1) - f(count), since most neighbours are seen once */
    double *x_log_x;
    const uint64_t *block; /* as rank_words lists them */
    uint32_t choices[MAX_BLOCK];
} exchange;

/* This describes a word that may move. */
typedef struct candidate {
    uint32_t word, own_class;
    uint32_t repeats;                           /* how often it follows itself */
    uint32_t neighbours[WO_SIDES][MAX_CLASSES]; /* the counts of the others, by class */
} candidate;

static inline double f(const exchange *e, int64_t x) {
    return x < TABULATED ? e->x_log_x[x] : (double)x * log((double)x);
}

static void gather_neighbours(const exchange *e, uint32_t word, candidate *w) {
    w->word = word;
    w->own_class = e->class_of[word];
    for (size_t side = 0; side < WO_SIDES; side++) {
        memset(w->neighbours[side], 0, e->classes * sizeof(uint32_t));
        w->repeats = 0;
        for (size_t i = e->bigrams.starts[side][word]; i < e->bigrams.starts[side][word + 1]; i++) {
            wo_neighbour other = e->bigrams.neighbours[side][i];
            if (other.word == word)
                w->repeats += other.count;
            else
                w->neighbours[side][e->class_of[other.word]] += other.count;
        }
    }
}

static void add_bigram(exchange *e, size_t left, size_t right, uint32_t count) {
    size_t before = left * e->classes + right, after = right * e->classes + left;
    uint32_t sum = e->counts[WO_BEFORE][before] + count;
    double step = f(e, (int64_t)sum + 1) - f(e, sum);
    e->counts[WO_BEFORE][before] = sum;
    e->counts[WO_AFTER][after] = sum;
    e->steps[WO_BEFORE][before] = step;
    e->steps[WO_AFTER][after] = step;
}

/* Adds the word to a class, or with a `sign` of -1 takes it out. */
static void count_word(exchange *e, const candidate *w, size_t own, int sign) {
    for (size_t other = 0; other < e->classes; other++) {
        if (w->neighbours[WO_BEFORE][other])
            add_bigram(e, other, own, (uint32_t)sign * w->neighbours[WO_BEFORE][other]);
        if (w->neighbours[WO_AFTER][other])
            add_bigram(e, own, other, (uint32_t)sign * w->neighbours[WO_AFTER][other]);
    }
    add_bigram(e, own, own, (uint32_t)sign * w->repeats);
    e->sizes[own] += sign * (int64_t)e->bigrams.frequency[w->word];
}

static void move_word(exchange *e, uint32_t word, uint32_t to) {
    candidate w;
    gather_neighbours(e, word, &w);
    count_word(e, &w, w.own_class, -1);
    count_word(e, &w, to, 1);
    e->class_of[word] = to;
}

/* Returns how often class `c` would have `other` on that side, if the word were in no class. */
static inline int64_t count_without(const exchange *e, const candidate *w, size_t side,
                                    size_t other, size_t c) {
    int64_t count = e->counts[side][other * e->classes + c];
    if (c == w->own_class) count -= w->neighbours[side][other];
    if (other == w->own_class) count -= w->neighbours[!side][c] + (c == other ? w->repeats : 0);
    return count;
}

static inline double gain_of(const exchange *e, int64_t count, int64_t added) {
    return f(e, count + added) - f(e, count);
}

/* Adds to each class's gain what it owes to the word's neighbours of class `other` on one side. */
static void add_gains(const exchange *e, const candidate *w, size_t side, size_t other,
                      double *restrict gains) {
    int64_t added = w->neighbours[side][other];
    size_t own = w->own_class, row = other * e->classes;
    double own_gain = gains[own] + gain_of(e, count_without(e, w, side, other, own), added);
    if (other == own)
        for (size_t c = 1; c <= e->movable; c++)
            gains[c] += gain_of(e, count_without(e, w, side, other, c), added);
    else if (added == 1)
        for (size_t c = 1; c <= e->movable; c++) gains[c] += e->steps[side][row + c];
    else
        for (size_t c = 1; c <= e->movable; c++)
            gains[c] += gain_of(e, e->counts[side][row + c], added);
    gains[own] = own_gain;
}

static uint32_t best_class(const exchange *e, const candidate *w) {
    double gains[MAX_CLASSES];
    int64_t frequency = e->bigrams.frequency[w->word];
    for (size_t c = 1; c <= e->movable; c++) {
        gains[c] = -2 * gain_of(e, e->sizes[c] - (c == w->own_class ? frequency : 0), frequency);
        int64_t before = w->neighbours[WO_BEFORE][c], after = w->neighbours[WO_AFTER][c];
        if (!w->repeats && !(before && after)) continue;
        /* Both sides add to N(c, c). The loop below takes them one at a time, so correct for it. */
        int64_t self = count_without(e, w, WO_AFTER, c, c);
        gains[c] += gain_of(e, self + before, after + w->repeats) - gain_of(e, self, after);
    }
    for (size_t side = 0; side < WO_SIDES; side++)
        for (size_t other = 0; other < e->classes; other++)
            if (w->neighbours[side][other]) add_gains(e, w, side, other, gains);
    uint32_t best = w->own_class;
    double to_beat = gains[best] + 1e-9;
    for (uint32_t c = 1; c <= e->movable; c++)
        if (gains[c] > to_beat) {
            best = c;
            to_beat = gains[c] + 1e-9;
        }
    return best;
}

static void choose_class(void *context, size_t index) {
    exchange *e = context;
    candidate w;
    gather_neighbours(e, (uint32_t)e->block[index], &w);
    e->choices[index] = best_class(e, &w);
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

static wo_status run_passes(exchange *e, const uint64_t *ranked, size_t count, wo_thread_pool *pool,
                            const wo_progress *progress, wo_error *error) {
    for (size_t pass = 0, moved = count; pass < MAX_PASSES && moved > count / 50; pass++) {
        moved = 0;
        for (size_t done = 0, size; done < count; done += size) {
            size = count <= SMALL_VOCABULARY ? 1 : 1 + done / BLOCK_FRACTION;
            if (size > MAX_BLOCK) size = MAX_BLOCK;
            if (size > count - done) size = count - done;
            if (done % 256 < size)
                WO_TRY(wo_report(progress, "clustering", pass * count + done, MAX_PASSES * count,
                                 error));
            e->block = ranked + done;
            wo_thread_pool_run(pool, choose_class, e, size);
            for (size_t i = 0; i < size; i++) {
                uint32_t word = (uint32_t)e->block[i];
                if (e->choices[i] == e->class_of[word]) continue;
                move_word(e, word, e->choices[i]);
                moved++;
            }
        }
    }
    return WO_OK;
}

static wo_status cluster(const wo_corpus *corpus, uint32_t movable, wo_thread_pool *pool,
                         const wo_progress *progress, wo_arena *arena, wo_classes *classes,
                         wo_error *error) {
    exchange e = {.movable = movable, .classes = movable + 2};
    WO_TRY(wo_count_bigrams(corpus, progress, arena, &e.bigrams, error));
    uint64_t *ranked = WO_TAKE(arena, uint64_t, e.bigrams.words);
    e.class_of = WO_TAKE_ZEROED(arena, uint32_t, e.bigrams.words);
    e.sizes = WO_TAKE_ZEROED(arena, int64_t, e.classes);
    e.x_log_x = WO_TAKE(arena, double, TABULATED);
    for (size_t side = 0; side < WO_SIDES; side++) {
        e.counts[side] = WO_TAKE_ZEROED(arena, uint32_t, e.classes * e.classes);
        e.steps[side] = WO_TAKE_ZEROED(arena, double, e.classes *e.classes);
    }
    if (arena->failed) return wo_no_memory(error);

    size_t count = rank_words(&e.bigrams, ranked);
    assign_initial_classes(&e, ranked, count);
    WO_TRY(run_passes(&e, ranked, count, pool, progress, error));
    for (size_t i = 0; i < count; i++) {
        uint32_t word = (uint32_t)ranked[i];
        uint64_t hash = wo_word_hash(wo_corpus_words(corpus)->strings[word]);
        if (!wo_map_insert(&classes->of_word, hash, e.class_of[word])) return wo_no_memory(error);
    }
    classes->count = movable;
    return WO_OK;
}

wo_status wo_cluster_words(const wo_corpus *corpus, uint32_t count, size_t threads,
                           const wo_progress *progress, wo_classes *classes, wo_error *error) {
    if (count < 1 || count > WO_MAX_CLUSTERS)
        return wo_fail(error, WO_BAD_INPUT, "the number of classes must be from 1 to %d",
                       WO_MAX_CLUSTERS);
    wo_arena arena = {0};
    wo_thread_pool *pool = wo_thread_pool_new(threads < MAX_THREADS ? threads : MAX_THREADS);
    wo_status status =
        pool ? cluster(corpus, count, pool, progress, &arena, classes, error) : wo_no_memory(error);
    wo_thread_pool_free(pool);
    wo_arena_free(&arena);
    return status;
}
