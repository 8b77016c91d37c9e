/* What the BTG tests share: a few sentences to train on, and random numbers. */
#pragma once

#include "check.h"
#include "core/base/random.h"
#include "reorder/btg/training.h"

enum { SAMPLE_LENGTH = 5 };
static const wo_sentence SAMPLE = {
    .length = SAMPLE_LENGTH,
    .words = (const char *const[]){"i", "went", "to", "new", "york"},
    .tags = (const char *const[]){"PRP", "VBD", "IN", "NNP", "NNP"},
    .relations = (const char *const[]){"nsubj", "root", "prep", "compound", "pobj"},
    .heads = (const int32_t[]){2, 0, 2, 5, 3}};

static inline wo_corpus *sample_corpus(unsigned usable) {
    static const wo_link links[] = {{0, 0}, {1, 3}, {2, 2}, {3, 1}, {4, 1}};
    wo_error error = {{0}};
    wo_corpus *corpus = wo_corpus_new(usable);
    wo_batch *batch = wo_batch_new("sample", 0);
    for (int copy = 0; copy < 4; copy++)
        CHECK_OK(wo_batch_append(
            batch, (wo_record){.sentence = SAMPLE, .links = links, .link_count = 5}, &error));
    CHECK_OK(wo_corpus_add(corpus, batch, false, &error));
    wo_batch_free(batch);
    return corpus;
}

/* From -1 to 1. */
static inline float uniform(uint64_t *random) {
    return (float)(wo_random(random) >> 40) * 0x1p-23f - 1;
}
