/* k-best batch MIRA (Cherry and Foster, 2012). */
#pragma once

#include "core/base/progress.h"
#include "training/mira/pool.h"

typedef struct wo_mira_options {
    size_t epochs;
    double largest_step; /* the paper's C */
    /* A symmetric matrix, columns by columns, that multiplies every update. The identity gives the
     * paper's method, and a row of zeros holds a weight still. */
    const double *preconditioner;
    uint64_t seed;
} wo_mira_options;

/* Tunes `weights`, starting from the values that they have. After each epoch, the averaged weights
 * pick a candidate for each sentence of the pool. The average whose picks have the highest BLEU
 * replaces `weights`, and `*bleu` gets that BLEU. */
wo_status wo_mira(const wo_mira_pool *pool, const wo_mira_options *options,
                  const wo_progress *progress, double *weights, double *bleu, wo_error *error);
