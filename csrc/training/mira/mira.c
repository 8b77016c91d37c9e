#include "training/mira/mira.h"

#include <math.h>

#include "core/base/random.h"

static const double BACKGROUND_DECAY = 0.999;
enum { SENTENCES_PER_REPORT = 256 };

typedef struct learner {
    const wo_mira_pool *pool;
    const wo_mira_options *options;
    size_t columns, steps;
    double *weights, *weight_sum, *average, *difference, *direction;
    uint32_t *order;
    wo_bleu_sum background;
} learner;

/* Returns a candidate's weighted score. It keeps four partial sums, so that no addition waits for
 * the one before it. */
static double model_score(const double *weights, const float *row, size_t columns) {
    double sums[4] = {0};
    size_t c = 0;
    for (; c + 4 <= columns; c += 4)
        for (size_t k = 0; k < 4; k++) sums[k] += weights[c + k] * row[c + k];
    for (; c < columns; c++) sums[0] += weights[c] * row[c];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

static double dot(const double *a, const double *b, size_t columns) {
    double sum = 0;
    for (size_t c = 0; c < columns; c++) sum += a[c] * b[c];
    return sum;
}

/* Returns the corpus BLEU of the candidates that `weights` rank first. */
static double pool_bleu(const learner *mira, const double *weights) {
    wo_bleu_sum sum = {0};
    for (size_t s = 0; s < wo_mira_pool_sentences(mira->pool); s++) {
        wo_mira_pooled_list list = wo_mira_pool_list(mira->pool, s);
        const wo_bleu_counts *chosen = &list.empty;
        double best = -INFINITY;
        for (size_t i = 0; i < list.count; i++) {
            double score = model_score(weights, list.features + i * mira->columns, mira->columns);
            if (score <= best) continue;
            best = score;
            chosen = &list.counts[i];
        }
        wo_bleu_add(&sum, chosen);
    }
    return wo_bleu(&sum);
}

/* Returns the BLEU of the background corpus with this candidate added. It is multiplied by the
 * corpus's length, so that one sentence's effect does not shrink as the corpus grows. */
static double background_bleu(wo_bleu_sum background, const wo_mira_pooled_list *list,
                              size_t candidate) {
    wo_bleu_add(&background, &list->counts[candidate]);
    return wo_bleu(&background) * background.reference_length;
}

/* Moves the weights so that the hope candidate outscores the fear candidate by their difference in
 * BLEU, as far as the largest step allows. */
static void update(learner *mira, const float *hope, const float *fear, double bleu_difference) {
    size_t columns = mira->columns;
    for (size_t c = 0; c < columns; c++) mira->difference[c] = hope[c] - fear[c];
    double loss = bleu_difference - dot(mira->weights, mira->difference, columns);
    for (size_t c = 0; c < columns; c++)
        mira->direction[c] =
            dot(mira->options->preconditioner + c * columns, mira->difference, columns);
    double norm = dot(mira->direction, mira->difference, columns);
    if (loss <= 0 || norm <= 0) return;
    double step = fmin(mira->options->largest_step, loss / norm);
    for (size_t c = 0; c < columns; c++) mira->weights[c] += step * mira->direction[c];
}

/* Updates the weights on one sentence. The hope candidate has the highest model score plus BLEU,
 * and the fear candidate has the highest model score minus BLEU. */
static void learn_from(learner *mira, wo_mira_pooled_list list) {
    size_t columns = mira->columns, best = 0, hope = 0, fear = 0;
    double best_score = -INFINITY, hope_score = -INFINITY, fear_score = -INFINITY;
    for (size_t i = 0; i < list.count; i++) {
        double score = model_score(mira->weights, list.features + i * columns, columns);
        double bleu = background_bleu(mira->background, &list, i);
        if (score > best_score) {
            best_score = score;
            best = i;
        }
        if (score + bleu > hope_score) {
            hope_score = score + bleu;
            hope = i;
        }
        if (score - bleu > fear_score) {
            fear_score = score - bleu;
            fear = i;
        }
    }
    update(mira, list.features + hope * columns, list.features + fear * columns,
           background_bleu(mira->background, &list, hope) -
               background_bleu(mira->background, &list, fear));

    /* The background corpus takes the model's best candidate rather than the hope, so that the
     * brevity penalty applies when it would apply to the decoder's real output. */
    for (size_t n = 0; n < WO_BLEU_ORDER; n++) {
        mira->background.matches[n] *= BACKGROUND_DECAY;
        mira->background.totals[n] *= BACKGROUND_DECAY;
    }
    mira->background.reference_length *= BACKGROUND_DECAY;
    wo_bleu_add(&mira->background, &list.counts[best]);
}

static wo_status run_epoch(learner *mira, size_t epoch, const wo_progress *progress,
                           wo_error *error) {
    size_t sentences = wo_mira_pool_sentences(mira->pool);
    for (size_t s = 0; s < sentences; s++) {
        if (s % SENTENCES_PER_REPORT == 0)
            WO_TRY(wo_report(progress, "optimising", epoch, mira->options->epochs, error));
        wo_mira_pooled_list list = wo_mira_pool_list(mira->pool, mira->order[s]);
        if (list.count) learn_from(mira, list);
        for (size_t c = 0; c < mira->columns; c++) mira->weight_sum[c] += mira->weights[c];
        mira->steps++;
    }
    for (size_t c = 0; c < mira->columns; c++)
        mira->average[c] = mira->weight_sum[c] / (double)mira->steps;
    return WO_OK;
}

static wo_status run_epochs(learner *mira, const wo_progress *progress, double *weights,
                            double *bleu, wo_error *error) {
    size_t sentences = wo_mira_pool_sentences(mira->pool);
    size_t bytes = mira->columns * sizeof *weights;
    uint64_t random = mira->options->seed;
    memcpy(mira->weights, weights, bytes);
    for (size_t s = 0; s < sentences; s++) mira->order[s] = (uint32_t)s;
    *bleu = 0;
    for (size_t epoch = 0; sentences && epoch < mira->options->epochs; epoch++) {
        wo_shuffle(mira->order, sentences, &random);
        WO_TRY(run_epoch(mira, epoch, progress, error));
        double epoch_bleu = pool_bleu(mira, mira->average);
        if (epoch_bleu < *bleu) continue;
        *bleu = epoch_bleu;
        memcpy(weights, mira->average, bytes);
    }
    return WO_OK;
}

wo_status wo_mira(const wo_mira_pool *pool, const wo_mira_options *options,
                  const wo_progress *progress, double *weights, double *bleu, wo_error *error) {
    wo_arena arena = {0};
    size_t columns = wo_mira_pool_columns(pool);
    learner mira = {.pool = pool,
                    .options = options,
                    .columns = columns,
                    .weights = WO_TAKE(&arena, double, columns),
                    .weight_sum = WO_TAKE_ZEROED(&arena, double, columns),
                    .average = WO_TAKE(&arena, double, columns),
                    .difference = WO_TAKE(&arena, double, columns),
                    .direction = WO_TAKE(&arena, double, columns),
                    .order = WO_TAKE(&arena, uint32_t, wo_mira_pool_sentences(pool)),
                    .background = {{1, 1, 1, 1}, {1, 1, 1, 1}, 1}};
    wo_status status =
        arena.failed ? wo_no_memory(error) : run_epochs(&mira, progress, weights, bleu, error);
    wo_arena_free(&arena);
    return status;
}
