/* A corpus with too many pairs is thinned by priority sampling (Duffield, Lund and Thorup), in one
 * pass and bounded memory. A pair's priority is its weight over a uniform random number, and the
 * highest are kept. Raising their weights to the highest priority dropped keeps sums unbiased. */
#include "reorder/dep/samples.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/random.h"

typedef struct sampler {
    const wo_dep_sampling *sampling;
    wo_dep_samples *samples;
    uint64_t random;
    float cutoff; /* the highest priority dropped */
} sampler;

void wo_dep_samples_free(wo_dep_samples *samples) { free(samples->items); }

static size_t count_above(const wo_dep_samples *samples, float priority) {
    size_t count = 0;
    for (size_t i = 0; i < samples->count; i++) count += samples->items[i].priority > priority;
    return count;
}

/* Finds the cutoff by bisection, which keeps the samples in order. */
static void subsample(sampler *s) {
    wo_dep_samples *samples = s->samples;
    if (samples->count <= s->sampling->max_samples) return;
    float low = s->cutoff, high = low + 1;
    while (count_above(samples, high) > s->sampling->max_samples) high *= 2;
    for (;;) {
        float middle = (low + high) / 2;
        if (!(low < middle && middle < high)) break;
        if (count_above(samples, middle) > s->sampling->max_samples)
            low = middle;
        else
            high = middle;
    }
    s->cutoff = high;
    size_t kept = 0;
    for (size_t i = 0; i < samples->count; i++)
        if (samples->items[i].priority > s->cutoff) samples->items[kept++] = samples->items[i];
    samples->count = kept;
}

static bool add_sample(sampler *s, wo_dep_sample sample) {
    float uniform = (float)((wo_random(&s->random) >> 40) + 1) * 0x1p-24f;
    sample.priority = fabsf(sample.weight) / uniform;
    if (sample.priority <= s->cutoff) return true;
    if (s->samples->count / 2 >= s->sampling->max_samples) subsample(s);
    return WO_PUSH(*s->samples, sample);
}

/* Returns the paper's cs(a, b) - cs(b, a), which is the number of crossings that a swap saves.
 * `starts` gives the index of each word's first link. */
static int64_t crossings_saved(const wo_link *links, const size_t *starts, const wo_dep_node *a,
                               const wo_dep_node *b) {
    int64_t saved = 0;
    for (size_t i = starts[a->begin]; i < starts[a->end]; i++)
        for (size_t j = starts[b->begin]; j < starts[b->end]; j++)
            saved += (links[i].target > links[j].target) - (links[i].target < links[j].target);
    return saved;
}

static bool sample_sentence(sampler *s, const wo_corpus *corpus, uint32_t index, wo_arena *arena) {
    wo_record record;
    wo_dep_tree tree;
    if (!wo_corpus_get(corpus, index, arena, &record)) return false;
    if (!record.link_count) return true;
    size_t length = record.sentence.length, *starts = WO_TAKE_ZEROED(arena, size_t, length + 1);
    if (!wo_dep_build_tree(record.sentence.heads, NULL, length, arena, &tree)) return false;
    for (size_t i = 0; i < record.link_count; i++) starts[record.links[i].source + 1]++;
    for (size_t i = 0; i < length; i++) starts[i + 1] += starts[i];

    for (uint16_t n = 0; n < tree.count; n++) {
        const wo_dep_node *node = &tree.nodes[n];
        for (uint8_t b = 1; wo_dep_is_searched(node) && b < node->count; b++)
            for (uint8_t a = 0; a < b; a++) {
                float saved = (float)crossings_saved(record.links, starts, node->children[a],
                                                     node->children[b]);
                float share = fabsf(saved) / (float)record.link_count;
                float weight = copysignf(s->sampling->weighted ? sqrtf(share) : 1, saved);
                if (saved && !add_sample(s, (wo_dep_sample){index, n, a, b, weight, 0}))
                    return false;
            }
    }
    return true;
}

wo_status wo_dep_draw_samples(const wo_corpus *corpus, const wo_dep_sampling *sampling,
                              const wo_progress *progress, wo_dep_samples *samples,
                              wo_error *error) {
    sampler s = {sampling, samples, sampling->seed, 0};
    wo_arena arena = {0};
    wo_status status = WO_OK;
    size_t size = wo_corpus_size(corpus);
    for (uint32_t index = 0; !status && index < size; index++, wo_arena_reset(&arena)) {
        if (index % 256 == 0) status = wo_report(progress, "labelling pairs", index, size, error);
        if (!status && !sampling->held_back[index] && !sample_sentence(&s, corpus, index, &arena))
            status = wo_no_memory(error);
    }
    wo_arena_free(&arena);
    subsample(&s);
    for (wo_dep_sample *sample = samples->items; sample != samples->items + samples->count;
         sample++)
        sample->weight = copysignf(fmaxf(fabsf(sample->weight), s.cutoff), sample->weight);
    return status;
}
