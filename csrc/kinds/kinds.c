/* The kinds of model that a file may hold. This is the one place that knows them all. */
#include "kinds/kinds.h"

#include "core/model/file.h"
#include "flex/model/model.h"
#include "reorder/btg/kind.h"
#include "reorder/dep/model.h"
#include "reorder/edges/model.h"
#include "reorder/edges/mstparser.h"

static const wo_kind *const KINDS[] = {&wo_btg_kind,  &wo_dep_kind,       &wo_edges_kind,
                                       &wo_flex_kind, &wo_mstparser_kind, NULL};

wo_status wo_model_load(const char *path, wo_model **model, wo_error *error) {
    return wo_read_model_file(KINDS, path, model, error);
}

wo_status wo_model_of_bytes(const char *bytes, size_t size, wo_model **model, wo_error *error) {
    return wo_read_model_bytes(KINDS, bytes, size, model, error);
}
