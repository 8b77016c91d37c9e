#include "reorder/dep/matrix.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/formats/word.h"

typedef struct feature {
    uint64_t key;
    uint32_t count, column;
} feature;

/* Every feature seen, numbered in order of arrival. */
typedef struct feature_index {
    wo_map numbers;
    WO_ARRAY(feature) features;
} feature_index;

void wo_dep_matrix_free(wo_dep_matrix *matrix) { wo_arena_free(&matrix->arena); }

static bool count_pair(feature_index *seen, const wo_dep_sentence *sentence, wo_dep_sample sample,
                       int32_t *numbers) {
    uint64_t keys[WO_DEP_MAX_TEMPLATES];
    wo_dep_pair pair = {&sentence->tree.nodes[sample.node], sample.a, sample.b};
    wo_dep_pair_keys(sentence, pair, keys);
    for (size_t t = 0; t < sentence->features->template_count; t++) {
        uint32_t next = (uint32_t)seen->features.count;
        const uint32_t *number = wo_map_insert(&seen->numbers, keys[t], next);
        if (!number || (*number == next && !WO_PUSH(seen->features, (feature){.key = keys[t]})))
            return false;
        numbers[t] = (int32_t)*number;
    }
    for (size_t t = 0; t < sentence->features->template_count; t++)
        seen->features.items[numbers[t]].count++;
    return true;
}

/* Writes a row of feature numbers for each sample, with one for each template. */
static wo_status count_features(const wo_corpus *corpus, const wo_dep_features *features,
                                const wo_dep_samples *samples, const wo_progress *progress,
                                feature_index *seen, int32_t *numbers, wo_error *error) {
    wo_arena arena = {0};
    wo_record record;
    wo_dep_sentence sentence;
    wo_status status = WO_OK;
    for (size_t i = 0; !status && i < samples->count; i++) {
        wo_dep_sample sample = samples->items[i];
        bool ready = i && sample.sentence == samples->items[i - 1].sentence;
        if (!ready) {
            wo_arena_reset(&arena);
            ready = wo_corpus_get(corpus, sample.sentence, &arena, &record) &&
                    wo_dep_prepare(features, &record.sentence, &arena, &sentence);
        }
        if (!ready || !count_pair(seen, &sentence, sample, numbers + i * features->template_count))
            status = wo_no_memory(error);
        else if (i % 4096 == 0)
            status = wo_report(progress, "extracting features", i, samples->count, error);
    }
    wo_arena_free(&arena);
    return status;
}

static wo_status number_columns(feature_index *seen, uint32_t min_count, wo_dep_matrix *matrix,
                                wo_error *error) {
    feature *features = seen->features.items;
    for (size_t f = 0; f < seen->features.count; f++)
        features[f].column =
            features[f].count < min_count ? WO_ABSENT : (uint32_t)matrix->column_count++;
    matrix->keys = WO_TAKE(&matrix->arena, uint64_t, matrix->column_count);
    if (!matrix->keys) return wo_no_memory(error);
    for (size_t f = 0; f < seen->features.count; f++)
        if (features[f].column != WO_ABSENT) matrix->keys[features[f].column] = features[f].key;
    return WO_OK;
}

/* Turns the rows of feature numbers into rows of columns, in place. */
static wo_status drop_rare_features(const feature_index *seen, size_t rows, size_t width,
                                    const wo_progress *progress, wo_dep_matrix *matrix,
                                    wo_error *error) {
    int32_t kept = 0;
    for (size_t row = 0; row < rows; row++) {
        if (row % 4096 == 0) WO_TRY(wo_report(progress, "pruning features", row, rows, error));
        matrix->row_starts[row] = kept;
        for (size_t i = row * width; i < (row + 1) * width; i++) {
            uint32_t column = seen->features.items[matrix->columns[i]].column;
            matrix->columns[kept] = (int32_t)column;
            kept += column != WO_ABSENT;
        }
    }
    matrix->row_starts[rows] = kept;
    return WO_OK;
}

wo_status wo_dep_build_matrix(const wo_corpus *corpus, const wo_dep_features *features,
                              const wo_dep_samples *samples, uint32_t min_count,
                              const wo_progress *progress, wo_dep_matrix *matrix, wo_error *error) {
    size_t rows = samples->count, width = features->template_count;
    matrix->row_starts = WO_TAKE(&matrix->arena, int32_t, rows + 1);
    matrix->columns = WO_TAKE(&matrix->arena, int32_t, rows * width);
    matrix->weights = WO_TAKE(&matrix->arena, float, rows);
    if (matrix->arena.failed) return wo_no_memory(error);
    for (size_t row = 0; row < rows; row++) matrix->weights[row] = samples->items[row].weight;
    feature_index seen = {0};
    wo_status status =
        count_features(corpus, features, samples, progress, &seen, matrix->columns, error);
    wo_map_free(&seen.numbers);
    if (!status) status = number_columns(&seen, min_count, matrix, error);
    if (!status) status = drop_rare_features(&seen, rows, width, progress, matrix, error);
    free(seen.features.items);
    return status;
}

typedef struct counted_word {
    size_t count;
    const char *word;
} counted_word;

static int compare_words(const void *left, const void *right) {
    const counted_word *a = left, *b = right;
    return a->count != b->count ? (a->count > b->count ? -1 : 1) : strcmp(a->word, b->word);
}

wo_status wo_dep_choose_vocabulary(const wo_corpus *corpus, size_t size, wo_map *vocabulary,
                                   wo_error *error) {
    const wo_vocab *words = wo_corpus_words(corpus);
    counted_word *counted = calloc(words->count, sizeof *counted);
    if (!counted) return wo_no_memory(error);
    for (size_t id = 0; id < words->count; id++) counted[id].word = words->strings[id];
    for (size_t index = 0, length; index < wo_corpus_size(corpus); index++) {
        const uint32_t *ids = wo_corpus_word_ids(corpus, index, &length);
        for (size_t i = 0; i < length; i++) counted[ids[i]].count++;
    }
    qsort(counted, words->count, sizeof *counted, compare_words);
    bool added = true;
    for (size_t rank = 0; added && rank < size && rank < words->count; rank++)
        added = wo_map_insert(vocabulary, wo_word_hash(counted[rank].word), 0);
    free(counted);
    return added ? WO_OK : wo_no_memory(error);
}
