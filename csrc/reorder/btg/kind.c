#include "reorder/btg/kind.h"

#include <math.h>

#include "reorder/btg/crf.h"
#include "reorder/btg/pa.h"

static const float MAX_WEIGHT = 1e4f;
/* The least probability of an edge. The `pa` method misses far more of those that happen. */
static const float CRF_FLOOR = 1e-6f, PA_FLOOR = 1e-3f;

typedef struct btg_model {
    btg_method method;
    union {
        btg_network crf;
        btg_linear pa;
    };
} btg_model;

const void *wo_btg_load_weights(wo_cursor *payload, size_t *count, size_t item_size) {
    const float *weights = wo_load_array(payload, count, item_size);
    unsigned invalid = 0;
    for (size_t i = 0; i < *count * item_size / sizeof(float); i++)
        invalid |= !(fabsf(weights[i]) < MAX_WEIGHT);
    payload->failed |= invalid;
    return weights;
}

static wo_status open_model(wo_cursor *payload, uint32_t version, unsigned needs, wo_arena *arena,
                            const void **body, wo_error *error) {
    btg_model *model = WO_TAKE(arena, btg_model, 1);
    if (!model) return wo_no_memory(error);
    uint64_t method = wo_load_u64(payload);
    if (method == BTG_CRF)
        *model = (btg_model){BTG_CRF, .crf = wo_btg_load_crf(payload, version, needs, arena)};
    else if (method == BTG_PA)
        *model = (btg_model){BTG_PA, .pa = wo_btg_load_pa(payload, needs)};
    payload->failed |= method > BTG_PA || needs > (WO_TAGS | WO_TREE);
    *body = model;
    return WO_OK;
}

static wo_status preorder(const void *body, const wo_sentence *sentence,
                          const wo_preorder_options *options, wo_arena *arena,
                          wo_preordering *result, wo_error *error) {
    const btg_model *model = body;
    if (model->method == BTG_CRF)
        return wo_btg_crf_preorder(&model->crf, sentence, options, arena, result, error);
    return wo_btg_pa_preorder(&model->pa, sentence, options, arena, result, error);
}

/* Each word follows just one other, or the start, so each column is scaled to sum to 1. */
static void take_logs(float *matrix, size_t length, float min_probability) {
    for (size_t word = 0; word < length; word++) {
        float sum = 0;
        for (size_t row = 0; row <= length; row++) sum += matrix[row * length + word];
        for (size_t row = 0; row <= length; row++) {
            float *cell = &matrix[row * length + word], share = *cell / sum;
            *cell = row == word + 1 ? 0 : logf(share > min_probability ? share : min_probability);
        }
    }
}

static wo_status edges(const void *body, const wo_sentence *sentence, wo_arena *arena,
                       float *matrix, wo_error *error) {
    const btg_model *model = body;
    bool crf = model->method == BTG_CRF;
    WO_TRY(crf ? wo_btg_crf_edges(&model->crf, sentence, arena, matrix, error)
               : wo_btg_pa_edges(&model->pa, sentence, arena, matrix, error));
    take_logs(matrix, sentence->length, crf ? CRF_FLOOR : PA_FLOOR);
    return WO_OK;
}

const wo_kind wo_btg_kind = {
    .name = "btg", .version = 2, .open = open_model, .preorder = preorder, .edges = edges};
