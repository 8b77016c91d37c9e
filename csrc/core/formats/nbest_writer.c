#include "core/formats/nbest_writer.h"

void wo_begin_nbest_entry(wo_buffer *out, wo_nbest_style style, size_t number) {
    if (style == WO_NBEST_COMMENTS) wo_put_string(out, "# sentence = ");
    wo_put_integer(out, (int64_t)number);
}

void wo_begin_nbest_field(wo_buffer *out, wo_nbest_style style, const char *name) {
    if (style == WO_NBEST_LINE) {
        wo_put_string(out, WO_NBEST_SEPARATOR " ");
        return;
    }
    wo_put_string(out, "\n# ");
    wo_put_string(out, name);
    wo_put_string(out, " = ");
}

void wo_put_nbest_score(wo_buffer *out, wo_nbest_style style, double score, int decimals) {
    wo_begin_nbest_field(out, style, "score");
    wo_put_decimal(out, score, decimals);
}
