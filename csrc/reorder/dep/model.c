#include "reorder/dep/model.h"

#include <math.h>

#include "reorder/dep/preorder.h"

/* A pair's log odds stay within this, so that a threshold of 1 can outweigh any and be finite. */
static const double MAX_LOG_ODDS = 30;

static wo_status open_model(wo_cursor *payload, uint32_t version, unsigned needs, wo_arena *arena,
                            const void **body, wo_error *error) {
    (void)version;
    wo_dep_model *model = WO_TAKE(arena, wo_dep_model, 1);
    if (!model) return wo_no_memory(error);
    wo_dep_features *features = &model->features;
    model->threshold = wo_load_f64(payload);
    features->templates =
        wo_load_array(payload, &features->template_count, sizeof(wo_dep_template));
    features->classes = wo_load_map(payload, WO_ABSENT);
    features->vocabulary = wo_load_map(payload, WO_ABSENT);
    model->weights = wo_dep_load_weights(payload);

    bool valid = needs & WO_TREE && model->threshold > 0 && model->threshold <= 1 &&
                 wo_dep_templates_are_valid(features->templates, features->template_count);
    payload->failed |= !valid;
    features->by_roles = wo_dep_uses_roles(features->templates, features->template_count);
    *body = model;
    return WO_OK;
}

const wo_kind wo_dep_kind = {
    .name = "dep", .version = 1, .open = open_model, .preorder = wo_dep_preorder};

wo_status wo_dep_model_new(const wo_dep_features *features, unsigned needs, const uint64_t *keys,
                           const float *weights, size_t count, double threshold, wo_model **model,
                           wo_error *error) {
    wo_buffer payload = {0};
    wo_store_f64(&payload, threshold);
    wo_store_array(&payload, features->templates, features->template_count,
                   sizeof(wo_dep_template));
    wo_store_map(&payload, &features->classes);
    wo_store_map(&payload, &features->vocabulary);
    wo_dep_store_weights(&payload, keys, weights, count);
    return wo_model_of_payload(&wo_dep_kind, needs, &payload, model, error);
}

double wo_dep_log_odds(const wo_dep_model *model, const wo_dep_sentence *sentence, wo_dep_pair pair,
                       float *weights) {
    uint64_t keys[WO_DEP_MAX_TEMPLATES];
    wo_dep_pair_keys(sentence, pair, keys);
    double sum = wo_dep_look_up(model->weights, keys, model->features.template_count, weights);
    return fmax(-MAX_LOG_ODDS, fmin(sum, MAX_LOG_ODDS));
}

void wo_dep_node_odds(const wo_dep_model *model, const wo_dep_sentence *sentence,
                      const wo_dep_node *node, wo_dep_odds *odds) {
    double threshold_log_odds =
        fmin(log(model->threshold) - log(1 - model->threshold), MAX_LOG_ODDS + 1);
    float weights[WO_DEP_MAX_TEMPLATES];
    odds->count = node->count;
    for (uint32_t b = 1; b < node->count; b++)
        for (uint32_t a = 0; a < b; a++)
            odds->log_odds[a][b] =
                wo_dep_log_odds(model, sentence, (wo_dep_pair){node, a, b}, weights) -
                threshold_log_odds;
}
