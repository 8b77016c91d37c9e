/* Matrices, class lists, packed batches, feature lines, and the model file and its profile. */
#include "core/classes/classes.h"
#include "core/formats/packed_batch.h"
#include "core/model/file.h"
#include "fuzz.h"
#include "kinds/kinds.h"
#include "plugin/matrix_table.h"
#include "reorder/edges/model.h"

static wo_lines *lines_of(wo_text input) {
    wo_lines *lines;
    wo_error error;
    CHECK_OK(wo_lines_in_memory("input", input, &lines, &error));
    return lines;
}

static bool read_matrices(wo_text input) {
    wo_lines *lines = lines_of(input);
    wo_matrix_table table = {0};
    wo_status status = wo_matrix_table_read(lines, &table, NULL);
    wo_buffer written = {0};
    for (size_t i = 0; i < table.count; i++) wo_put_matrix(&written, &table.matrices[i]);
    wo_buffer_free(&written);
    wo_matrix_table_free(&table);
    wo_lines_free(lines);
    return status == WO_OK;
}

static bool read_classes(wo_text input) {
    wo_lines *lines = lines_of(input);
    wo_classes classes = {0};
    wo_status status = wo_read_classes(lines, &classes, NULL);
    wo_classes_free(&classes);
    wo_lines_free(lines);
    return status == WO_OK;
}

static bool unpack_batch(wo_text input) {
    wo_batch *batch = wo_batch_new("input", 0);
    wo_status status = wo_unpack_batch(input.data, input.size, batch, NULL);
    wo_batch_free(batch);
    return status == WO_OK;
}

static bool open_feature(wo_text input) {
    wo_arena arena = {0};
    wo_feature *feature = NULL;
    wo_status status = wo_feature_open(wo_arena_string(&arena, input), &feature, NULL);
    wo_feature_close(feature);
    wo_arena_free(&arena);
    return status == WO_OK;
}

static bool use_and_free(wo_model *model) {
    if (!model) return false;
    const char *const words[] = {"a", "b", "c"};
    wo_workspace *workspace = wo_workspace_new();
    const float *matrix;
    wo_error error;
    CHECK_OK(wo_edge_matrix(model, workspace, &(wo_sentence){.length = 3, .words = words}, &matrix,
                            &error));
    wo_workspace_free(workspace);
    wo_model_free(model);
    return true;
}

static bool open_model_file(wo_text input) {
    wo_model *model = NULL;
    wo_model_of_bytes(input.data, input.size, &model, NULL);
    return use_and_free(model);
}

static bool open_edge_payload(wo_text input) {
    wo_buffer payload = {0};
    wo_model *model = NULL;
    wo_put_text(&payload, input);
    wo_model_of_payload(&wo_edges_kind, 0, &payload, &model, NULL);
    return use_and_free(model);
}

/* Shows a model with this profile a sentence in several scripts, with bytes that are not UTF-8. */
static bool open_profile(wo_text input) {
    wo_buffer profile = {0};
    wo_model *plain, *model = NULL;
    wo_error error;
    wo_put_text(&profile, input);
    wo_put(&profile, "", 1);
    profile.size--;
    CHECK_OK(wo_edges_model_new((float[]){1, -1}, 1, 0, &plain, &error));
    wo_describe_model(plain, &profile, "{}", &model, NULL);
    wo_model_free(plain);
    wo_buffer_free(&profile);
    if (!model) return false;
    const char *const words[] = {"İȺΣ", "A\xf0\x90", "\xe3", "語。", "Ab,"};
    wo_monitor *monitor = wo_monitor_new(model);
    for (size_t i = 0; i < 8; i++)
        wo_monitor_add(monitor, &(wo_sentence){5, words, i % 2 ? words : NULL, NULL, words, NULL});
    while (wo_monitor_warning(monitor)) {
    }
    wo_monitor_free(monitor);
    return use_and_free(model);
}

int main(void) {
    enum { RUNS = 3000, HEADER = 64 };
    wo_error error;
    fuzz(read_matrices, wo_text_of("2\ta b\n-0.5 1e2\n0 3.25\n.5 0\n0\t\n\n1\tc\n1\n0\n"), RUNS);
    fuzz(read_classes, wo_text_of("a\t1\nb c\t0101\n\nd\t1\n"), RUNS);
    fuzz(open_feature,
         wo_text_of("ReorderingStructure name=R unaligned=skip path=tests/c/table1.edges"), RUNS);

    wo_batch *batch = wo_batch_new("input", 0);
    wo_buffer packed = {0};
    CHECK_OK(
        wo_batch_add(batch, 2, "a\0b", "X\0Y", NULL, "p\0q", (int32_t[]){2, 0}, "#\n", &error));
    CHECK_OK(wo_batch_set_links(batch, 0, &(wo_link){1, 0}, 1, &error));
    wo_pack_batch(&packed, batch);
    fuzz(unpack_batch, (wo_text){packed.data, packed.size}, RUNS);
    wo_buffer_free(&packed);

    wo_corpus *corpus = wo_corpus_new(WO_TAGS | WO_TREE);
    wo_buffer profile = {0};
    for (size_t i = 0; i < 2; i++) CHECK_OK(wo_corpus_add(corpus, batch, false, &error));
    wo_store_profile(&profile, corpus, WO_TAGS | WO_TREE, WO_UPOS);
    fuzz(open_profile, (wo_text){profile.data, profile.size}, RUNS);
    wo_buffer_free(&profile);
    wo_corpus_free(corpus);
    wo_batch_free(batch);

    wo_model *model;
    CHECK_OK(wo_edges_model_new((float[]){1, -1, 2, 0.5f}, 2, 0, &model, &error));
    wo_text file = wo_model_bytes(model);
    fuzz(open_model_file, file, RUNS);
    fuzz(open_edge_payload, (wo_text){file.data + HEADER, file.size - HEADER}, RUNS);
    wo_model_free(model);
    return 0;
}
