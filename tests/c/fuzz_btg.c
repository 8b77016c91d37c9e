/* Opens altered models of both methods, and runs those that open. */
#include "btg_support.h"
#include "core/model/apply.h"
#include "core/model/file.h"
#include "fuzz.h"
#include "reorder/btg/kind.h"

enum { HEADER = 64, NEEDS = WO_TAGS | WO_TREE };

static void check_permutations(wo_preordering result) {
    for (size_t k = 0; k < result.count; k++) {
        unsigned seen = 0;
        for (size_t i = 0; i < SAMPLE_LENGTH; i++) seen |= 1u << result.orders[k].positions[i];
        CHECK(seen == (1u << SAMPLE_LENGTH) - 1);
    }
}

static bool open_and_run(wo_text input) {
    wo_error error = {{0}};
    wo_buffer payload = {0};
    wo_model *model;
    wo_put_text(&payload, input);
    if (wo_model_of_payload(&wo_btg_kind, NEEDS, &payload, &model, &error)) return false;
    wo_arena arena = {0};
    for (int best_derivation = 0; best_derivation < 2; best_derivation++) {
        wo_preorder_options options = {
            .nbest = 3, .trees = true, .best_derivation = best_derivation};
        wo_preordering result;
        CHECK_OK(wo_apply_preorder(model, &SAMPLE, &options, &arena, &result, &error));
        check_permutations(result);
    }
    const float *matrix;
    CHECK_OK(wo_apply_edges(model, &SAMPLE, &arena, &matrix, &error));
    for (size_t i = 0; i < (SAMPLE_LENGTH + 1) * SAMPLE_LENGTH; i++) CHECK(isfinite(matrix[i]));
    wo_arena_free(&arena);
    wo_model_free(model);
    return true;
}

static void fuzz_model(wo_model *model) {
    wo_text file = wo_model_bytes(model), payload = {file.data + HEADER, file.size - HEADER};
    fuzz(open_and_run, payload, 300);
    /* Random edits seldom reach the counts, which come first. */
    char *altered = malloc(payload.size);
    for (size_t at = 0; at < 2 * HEADER; at++) {
        memcpy(altered, payload.data, payload.size);
        altered[at] ^= 1 << at % 7;
        open_and_run((wo_text){altered, payload.size});
    }
    free(altered);
    wo_model_free(model);
}

int main(void) {
    wo_error error = {{0}};
    wo_corpus *corpus = sample_corpus(NEEDS);
    wo_classes classes = {0};
    CHECK_OK(wo_cluster_words(corpus, 2, 2, NULL, &classes, &error));
    wo_btg_settings settings = {.passes = 1, .threads = 2, .beam = 2};
    wo_btg_sentence_counts sentence_counts = {0};
    wo_model *model;

    wo_crf_trainer *crf;
    CHECK_OK(wo_crf_trainer_new(corpus, &classes, &settings, NULL, &sentence_counts, &crf, &error));
    CHECK_OK(wo_crf_train_pass(crf, "", NULL, &error));
    CHECK_OK(wo_crf_trained_model(crf, &model, &error));
    wo_crf_trainer_free(crf);
    fuzz_model(model);

    wo_pa_trainer *pa;
    CHECK_OK(wo_pa_trainer_new(corpus, &classes, &settings, NULL, &sentence_counts, &pa, &error));
    CHECK_OK(wo_pa_train_pass(pa, "", NULL, &error));
    CHECK_OK(wo_pa_trained_model(pa, &model, &error));
    wo_pa_trainer_free(pa);
    fuzz_model(model);

    wo_classes_free(&classes);
    wo_corpus_free(corpus);
}
