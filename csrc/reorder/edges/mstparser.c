#include "reorder/edges/mstparser.h"

static wo_status open_model(wo_cursor *payload, uint32_t version, unsigned needs, wo_arena *arena,
                            const void **body, wo_error *error) {
    (void)version;
    (void)needs;
    wo_text *exported = WO_TAKE(arena, wo_text, 1);
    if (!exported) return wo_no_memory(error);
    exported->data = wo_load_array(payload, &exported->size, 1);
    *body = exported;
    return WO_OK;
}

const wo_kind wo_mstparser_kind = {.name = "mstparser", .version = 1, .open = open_model};

wo_status wo_mstparser_model_new(const char *exported, size_t size, unsigned needs,
                                 wo_model **model, wo_error *error) {
    wo_buffer payload = {0};
    wo_store_array(&payload, exported, size, 1);
    return wo_model_of_payload(&wo_mstparser_kind, needs, &payload, model, error);
}

wo_text wo_mstparser_exported(const wo_model *model) {
    return *(const wo_text *)wo_model_body(model);
}
