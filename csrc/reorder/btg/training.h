/* Training BTG models, a pass at a time so that the caller can watch a dev set. The corpus and the
 * classes must outlive the trainer. */
#pragma once

#include "core/classes/classes.h"

typedef struct wo_btg_settings {
    size_t passes;
    uint64_t seed;
    size_t threads;      /* Only the crf method uses this. */
    size_t beam;         /* Only the pa method uses this. */
    bool basic_features; /* Only the pa method uses this. */
} wo_btg_settings;

/* How many sentences a method learns from, and why it leaves the others out. */
typedef struct wo_btg_sentence_counts {
    size_t kept;
    size_t unlinked;    /* under two aligned words */
    size_t sparse;      /* pa: under a third of the words aligned */
    size_t unsortable;  /* pa: two words that equation 4 cannot order */
    size_t outside_btg; /* pa: an order that no tree gives */
} wo_btg_sentence_counts;

/* Returns how many source words have at least one link. */
static inline size_t btg_aligned_words(const wo_record *record) {
    size_t count = 0;
    for (size_t i = 0; i < record->link_count; i++)
        count += !i || record->links[i].source != record->links[i - 1].source;
    return count;
}

typedef struct wo_crf_trainer wo_crf_trainer;

/* Chooses the sentences to learn from, adds their numbers to `sentence_counts`, and makes a
 * trainer. */
wo_status wo_crf_trainer_new(const wo_corpus *corpus, const wo_classes *classes,
                             const wo_btg_settings *settings, const wo_progress *progress,
                             wo_btg_sentence_counts *sentence_counts, wo_crf_trainer **trainer,
                             wo_error *error);
/* Trains for one epoch. `stage` names it in reports of progress. */
wo_status wo_crf_train_pass(wo_crf_trainer *trainer, const char *stage, const wo_progress *progress,
                            wo_error *error);
/* Makes a model of the weights so far. Training may go on afterwards. */
wo_status wo_crf_trained_model(const wo_crf_trainer *trainer, wo_model **model, wo_error *error);
void wo_crf_trainer_free(wo_crf_trainer *trainer);

typedef struct wo_pa_trainer wo_pa_trainer;

/* These four do the same for the pa method, whose model has the averaged weights. */
wo_status wo_pa_trainer_new(const wo_corpus *corpus, const wo_classes *classes,
                            const wo_btg_settings *settings, const wo_progress *progress,
                            wo_btg_sentence_counts *sentence_counts, wo_pa_trainer **trainer,
                            wo_error *error);
wo_status wo_pa_train_pass(wo_pa_trainer *trainer, const char *stage, const wo_progress *progress,
                           wo_error *error);
wo_status wo_pa_trained_model(const wo_pa_trainer *trainer, wo_model **model, wo_error *error);
void wo_pa_trainer_free(wo_pa_trainer *trainer);
