/* The feature library as a decoder uses it, through the public header alone. */
#include <math.h>
#include <pthread.h>

#include "check.h"

#define MATRICES "path=tests/c/table1.edges"

static const char *const tokens[] = {"here", "he", "comes", "."};

/* here | comes he | . : the path 0, 1, 3, 2, 4 of the paper's Table 1. */
static void check_best_path(wo_context *context) {
    static const wo_link straight[] = {{0, 0}}, swapped[] = {{0, 1}, {1, 0}};
    wo_error error;
    wo_phrase phrases[3];
    CHECK_OK(wo_feature_phrase(context, 0, 1, straight, 1, &phrases[0], &error));
    CHECK_OK(wo_feature_phrase(context, 1, 3, swapped, 2, &phrases[1], &error));
    CHECK_OK(wo_feature_phrase(context, 3, 4, NULL, 0, &phrases[2], &error));
    CHECK_NEAR(phrases[1].score, 1.34);
    CHECK_NEAR(phrases[1].estimate, 1.01);

    void *state = calloc(1, wo_feature_state_size(context));
    double total = 0;
    for (size_t i = 0; i < 3; i++)
        total += phrases[i].score + wo_feature_extend(context, state, &phrases[i], state);
    CHECK_NEAR(total, 3.67);
    free(state);
    wo_feature_end(context);
}

static void *score_best_path(void *feature) {
    wo_error error;
    wo_context *context;
    CHECK_OK(wo_feature_begin(feature, tokens, 4, &context, &error));
    check_best_path(context);
    return NULL;
}

static void a_sentence_begins_from_a_matrix_in_memory(void) {
    float matrix[5][4] = {{-0.16f, -1.03f, -1.21f, -1.39f},
                          {NAN, 0.50f, 1.01f, 0.51f},
                          {0.91f, NAN, 1.16f, 1.48f},
                          {1.22f, 1.34f, NAN, 1.14f},
                          {0.23f, 0.12f, -0.07f, NAN}};
    wo_error error;
    wo_context *attach, *skip, *other;
    CHECK_OK(wo_feature_begin_matrix(*matrix, 4, 0, &attach, &error));
    CHECK_OK(wo_feature_begin_matrix(*matrix, 4, 1, &skip, &error));
    /* The contexts have their own copies, which this leaves alone. */
    matrix[0][0] = INFINITY;
    check_best_path(attach);
    wo_phrase phrase;
    CHECK_OK(wo_feature_phrase(skip, 0, 2, &(wo_link){1, 0}, 1, &phrase, &error));
    CHECK(phrase.first == 1 && phrase.score == 0);
    wo_feature_end(skip);

    CHECK_REFUSED(wo_feature_begin_matrix(*matrix, 4, 0, &other, &error), "from 0 to 1");
    CHECK(wo_feature_begin_matrix(NULL, WO_MAX_WORDS + 1, 0, &other, NULL) == WO_OVER_LIMIT);
    CHECK_OK(wo_feature_begin_matrix(NULL, 0, 0, &other, &error));
    wo_feature_end(other);
}

static void threads_share_a_feature(wo_feature *feature) {
    pthread_t threads[4];
    for (size_t i = 0; i < 4; i++)
        CHECK(!pthread_create(&threads[i], NULL, score_best_path, feature));
    for (size_t i = 0; i < 4; i++) pthread_join(threads[i], NULL);
}

static void bad_calls_are_refused(const wo_feature *feature) {
    wo_error error;
    wo_context *context;
    wo_phrase phrase;
    CHECK_REFUSED(wo_feature_begin(feature, tokens, 3, &context, &error),
                  "RS0: there is no matrix for the sentence 'here he comes'");
    CHECK(wo_feature_begin(feature, tokens, 3, &context, NULL) == WO_BAD_INPUT);
    CHECK_OK(wo_feature_begin(feature, tokens, 4, &context, &error));
    CHECK_REFUSED(wo_feature_phrase(context, 3, 5, NULL, 0, &phrase, &error), "span");
    CHECK_REFUSED(wo_feature_phrase(context, 0, 1, &(wo_link){1, 0}, 1, &phrase, &error),
                  "out of range");
    wo_feature_end(context);
}

static void bad_lines_are_refused(void) {
    static const char *const cases[][2] = {
        {"Distortion", "unknown feature 'Distortion'"},
        {"ReorderingStructure", "give either path="},
        {"ReorderingStructure " MATRICES " model=m", "give either path="},
        {"ReorderingStructure " MATRICES " " MATRICES, "given twice"},
        {"ReorderingStructure " MATRICES " colour=red", "unknown option 'colour'"},
        {"ReorderingStructure " MATRICES " unaligned=drop", "choose attach or skip"},
        {"ReorderingStructure " MATRICES " num-features=2", "one score"},
        {"ReorderingStructure path=absent", "absent: cannot open the file"},
        {"ReorderingStructure model=tests/c/table1.edges", "not a wordorder model"},
        {"Preorder " MATRICES, "unknown option 'path'"},
        {"Preorder model=moses_ini_examples/data/edges.wo", "kind 'edges' cannot preorder"}};
    wo_error error;
    wo_feature *feature;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        CHECK_REFUSED(wo_feature_open(cases[i][0], &feature, &error), cases[i][1]);
}

int main(void) {
    wo_error error;
    wo_feature *feature;
    CHECK(wo_abi_version() == WO_ABI_VERSION);
    CHECK_OK(wo_feature_open("ReorderingStructure name=RS0 " MATRICES, &feature, &error));
    threads_share_a_feature(feature);
    bad_calls_are_refused(feature);
    wo_feature_close(feature);
    bad_lines_are_refused();
    a_sentence_begins_from_a_matrix_in_memory();
    return 0;
}
