#include "reorder/edges/model.h"

#include <math.h>

#include "reorder/edges/balance.h"
#include "reorder/edges/features.h"

/* No training comes near this, and no sum of weights below it overflows. */
static const float MAX_WEIGHT = 1e9f;

typedef struct edge_model {
    const float *weights;
    unsigned bits, uses;
} edge_model;

wo_status wo_edges_model_new(const float *weights, unsigned bits, unsigned uses, wo_model **model,
                             wo_error *error) {
    wo_buffer payload = {0};
    wo_store_array(&payload, weights, (size_t)1 << bits, sizeof *weights);
    return wo_model_of_payload(&wo_edges_kind, uses, &payload, model, error);
}

static wo_status open_model(wo_cursor *payload, uint32_t version, unsigned needs, wo_arena *arena,
                            const void **body, wo_error *error) {
    (void)version;
    edge_model *model = WO_TAKE(arena, edge_model, 1);
    if (!model) return wo_no_memory(error);
    size_t count;
    model->weights = wo_load_array(payload, &count, sizeof *model->weights);
    payload->failed |= count < 2 || count > UINT32_MAX || count & (count - 1);
    unsigned invalid = needs > (WO_TAGS | WO_TREE);
    for (size_t i = 0; i < count; i++) invalid |= !(fabsf(model->weights[i]) < MAX_WEIGHT);
    payload->failed |= invalid;
    model->bits = payload->failed ? 0 : (unsigned)__builtin_ctzll(count);
    model->uses = needs;
    *body = model;
    return WO_OK;
}

static wo_status score_edges(const void *body, const wo_sentence *sentence, wo_arena *arena,
                             float *matrix, wo_error *error) {
    const edge_model *model = body;
    const wo_edges_features *features = wo_edges_prepare_features(sentence, model->uses, arena);
    if (!features) return wo_no_memory(error);
    wo_edges_score(features, model->weights, model->bits, matrix);
    return wo_edges_balance(matrix, sentence->length, arena) ? WO_OK : wo_no_memory(error);
}

const wo_kind wo_edges_kind = {
    .name = "edges", .version = 1, .open = open_model, .edges = score_edges};
