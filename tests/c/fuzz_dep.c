/* The stored form of a dependency preorderer, followed by preordering and naming features. */
#include "core/model/apply.h"
#include "core/model/file.h"
#include "fuzz.h"
#include "reorder/dep/preorder.h"

enum { LENGTH = 7, TEMPLATES = 4, KEYS = 3000, FILE_HEADER = 64 };

/* Two roots, and an arc over the first. */
static const wo_sentence SENTENCE = {
    .length = LENGTH,
    .words = (const char *const[]){"(", "b", "(", ")", "e", "f", "g"},
    .relations = (const char *const[]){"punct", "y", "root", "punct", "y", "z", "root"},
    .heads = (const int32_t[]){3, 5, 0, 3, 3, 5, 0}};

static void name_features(const wo_dep_model *model, wo_arena *arena) {
    wo_dep_sentence sentence;
    wo_buffer names = {0};
    CHECK(wo_dep_prepare(&model->features, &SENTENCE, arena, &sentence));
    for (size_t t = 0; t < model->features.template_count; t++)
        wo_dep_put_feature(&names, &sentence, (wo_dep_pair){sentence.tree.root, 0, 1},
                           model->features.templates[t]);
    wo_buffer_free(&names);
}

static bool open_and_use(wo_text input) {
    wo_buffer payload = {0};
    wo_model *model;
    wo_error error;
    wo_put_text(&payload, input);
    if (wo_model_of_payload(&wo_dep_kind, WO_TREE, &payload, &model, NULL)) return false;
    wo_arena arena = {0};
    wo_preordering result;
    wo_preorder_options options = {.nbest = 9, .trees = true};
    CHECK_OK(wo_apply_preorder(model, &SENTENCE, &options, &arena, &result, &error));
    CHECK(result.count == options.nbest);
    for (size_t k = 0; k < result.count; k++) {
        unsigned seen = 0;
        for (size_t i = 0; i < LENGTH; i++) seen |= 1u << result.orders[k].positions[i];
        CHECK(seen == (1u << LENGTH) - 1 && isfinite(result.orders[k].score));
    }
    name_features(wo_model_body(model), &arena);
    wo_arena_free(&arena);
    wo_model_free(model);
    return true;
}

/* Tables of many sizes, so that some are too full and must grow. */
static void check_weights(void) {
    static uint64_t keys[KEYS];
    static float weights[KEYS], found[KEYS];
    uint64_t random = 1;
    for (size_t count = 0; count <= KEYS; count += count < 300 ? 1 : 437) {
        for (size_t i = 0; i < KEYS; i++) {
            keys[i] = wo_random(&random);
            weights[i] = i < count ? (float)i - 0.5f : 0;
        }
        wo_buffer payload = {0};
        wo_dep_store_weights(&payload, keys, weights, count);
        wo_cursor cursor = {.data = payload.data, .size = payload.size};
        wo_dep_look_up(wo_dep_load_weights(&cursor), keys, KEYS, found);
        CHECK(!cursor.failed && memcmp(found, weights, sizeof found) == 0);
        wo_buffer_free(&payload);
    }
}

static wo_model *sample_model(void) {
    const wo_dep_template templates[TEMPLATES] = {
        {{0}},
        {{wo_dep_find_atom("a.label"), wo_dep_find_atom("b.inner.tag")}},
        {{wo_dep_find_atom("b.distance"), wo_dep_find_atom("a.before.word")}},
        {{wo_dep_find_atom("a.role"), wo_dep_find_atom("b.role"), wo_dep_find_atom("sides")}}};
    wo_map words = {0};
    wo_model *model;
    wo_error error;
    CHECK(wo_map_insert(&words, 1, 1) != NULL);
    wo_dep_features features = {templates, TEMPLATES, words, words, false};
    const uint64_t keys[] = {0, 5};
    const float weights[] = {1.5f, -2};
    CHECK_OK(wo_dep_model_new(&features, WO_TREE, keys, weights, 2, 0.5, &model, &error));
    wo_map_free(&words);
    return model;
}

int main(void) {
    check_weights();
    wo_model *model = sample_model();
    wo_text file = wo_model_bytes(model);
    fuzz(open_and_use, (wo_text){file.data + FILE_HEADER, file.size - FILE_HEADER}, 5000);
    wo_model_free(model);
    return 0;
}
