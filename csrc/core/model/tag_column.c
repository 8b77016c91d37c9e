#include "core/model/tag_column.h"

#include "core/formats/conll.h"

/* Takes the tags of the next word from a sentence's lines. An absent tag is empty. */
static bool next_tags(wo_text *lines, wo_text *upos, wo_text *xpos) {
    for (wo_text line; wo_next_conll_line(lines, &line);) {
        wo_text fields[CONLL_XPOS + 1];
        size_t count = 0;
        for (const char *tab; count <= CONLL_XPOS && (tab = memchr(line.data, '\t', line.size));) {
            fields[count] = (wo_text){line.data, (size_t)(tab - line.data)};
            line = (wo_text){tab + 1, line.size - fields[count++].size - 1};
        }
        int32_t id;
        if (count <= CONLL_XPOS || !wo_parse_index(fields[CONLL_ID], &id)) continue;
        *upos = wo_conll_label(fields[CONLL_UPOS]);
        *xpos = wo_conll_label(fields[CONLL_XPOS]);
        return true;
    }
    return false;
}

/* A sentence that was added to its batch, and not read into it, has its UPOS only in its lines. */
static const char *const *upos_from_lines(const wo_record *record, wo_arena *arena) {
    const wo_sentence *sentence = &record->sentence;
    const char **tags = WO_TAKE(arena, const char *, sentence->length);
    wo_text lines = wo_text_of(record->conll), upos, xpos;
    for (size_t word = 0; tags && word < sentence->length; word++) {
        bool has_both = next_tags(&lines, &upos, &xpos) && upos.size && xpos.size;
        tags[word] = has_both ? wo_arena_string(arena, upos) : sentence->tags[word];
    }
    return tags;
}

wo_status wo_prefer_upos(wo_batch *batch, wo_error *error) {
    for (size_t i = 0; i < batch->count; i++) {
        wo_record *record = &batch->records[i];
        if (!record->conll || !record->sentence.tags) continue;
        const char *const *tags =
            record->upos ? record->upos : upos_from_lines(record, &batch->arena);
        if (batch->arena.failed) return wo_no_memory(error);
        record->sentence.tags = tags;
    }
    return WO_OK;
}

void wo_count_tags(const wo_batch *batch, wo_tag_counts *counts) {
    for (size_t i = 0; i < batch->count; i++) {
        if (!batch->records[i].conll) continue;
        wo_text lines = wo_text_of(batch->records[i].conll), upos, xpos;
        for (; next_tags(&lines, &upos, &xpos); counts->words++) {
            counts->upos += upos.size > 0;
            counts->xpos += xpos.size > 0;
            counts->differing +=
                upos.size && xpos.size &&
                (upos.size != xpos.size || memcmp(upos.data, xpos.data, upos.size));
        }
    }
}
