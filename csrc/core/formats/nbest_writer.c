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

void wo_escape_nbest_separators(wo_buffer *out, size_t start) {
    if (out->failed || !wo_text_has((wo_text){out->data + start, out->size - start}, "|||")) return;
    wo_buffer field = {0};
    wo_put(&field, out->data + start, out->size - start);
    out->size = start;
    out->failed |= field.failed;
    for (size_t at = 0, run; at < field.size; at += run) {
        for (run = 1; at + run < field.size && field.data[at + run] == field.data[at];) run++;
        if (field.data[at] != '|' || run < 3)
            wo_put(out, field.data + at, run);
        else
            for (size_t i = 0; i < run; i++) wo_put_string(out, "&#124;");
    }
    wo_buffer_free(&field);
}

void wo_put_nbest_score(wo_buffer *out, wo_nbest_style style, double score, int decimals) {
    wo_begin_nbest_field(out, style, "score");
    wo_put_decimal(out, score, decimals);
}
