/* Training samples: pairs of siblings, labelled by which order crosses fewer links. */
#pragma once

#include "core/base/progress.h"
#include "core/formats/corpus.h"
#include "reorder/dep/tree.h"

typedef struct wo_dep_sample {
    uint32_t sentence;
    uint16_t node;
    uint8_t a, b;
    float weight; /* positive for a swap */
    float priority;
} wo_dep_sample;

/* This array of samples grows as needed. A zeroed one is empty. */
typedef struct wo_dep_samples {
    wo_dep_sample *items; /* in the order of their sentences */
    size_t count, capacity;
} wo_dep_samples;

typedef struct wo_dep_sampling {
    const bool *held_back; /* This marks the sentences that give no samples. */
    /* If set, a pair weighs sqrt(crossings that its better order saves / the sentence's links). */
    bool weighted;
    size_t max_samples;
    uint64_t seed;
} wo_dep_sampling;

/* Fills zeroed `samples` with at most sampling->max_samples of the corpus's pairs. The caller frees
 * them whatever the outcome. */
wo_status wo_dep_draw_samples(const wo_corpus *corpus, const wo_dep_sampling *sampling,
                              const wo_progress *progress, wo_dep_samples *samples,
                              wo_error *error);
void wo_dep_samples_free(wo_dep_samples *samples);
