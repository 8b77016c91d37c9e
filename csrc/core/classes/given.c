/* Classes that the user already has. */
#include "core/classes/classes.h"
#include "core/formats/word.h"

void wo_classes_free(wo_classes *classes) { wo_map_free(&classes->of_word); }

uint32_t wo_class_of_word(const wo_classes *classes, const char *word) {
    return wo_class_of(&classes->of_word, wo_word_hash(word));
}

static wo_status assign(wo_classes *classes, wo_vocab *labels, const char *word, wo_text label,
                        wo_error *error) {
    uint32_t id = word ? wo_vocab_add(labels, label) : WO_ABSENT;
    if (id == WO_ABSENT || !wo_map_insert(&classes->of_word, wo_word_hash(word), id + 1))
        return wo_no_memory(error);
    classes->count = (uint32_t)labels->count;
    return WO_OK;
}

static wo_status read_entries(wo_lines *lines, wo_classes *classes, wo_vocab *labels,
                              wo_arena *arena, wo_error *error) {
    for (;;) {
        wo_text line, fields[2], label;
        wo_arena_reset(arena);
        WO_TRY(wo_lines_next(lines, &line, error));
        if (!line.data) return WO_OK;
        if (wo_is_blank(line)) continue;
        while (line.data[line.size - 1] == '\t') line.size--;
        if (wo_split(line, '\t', fields, 2) != 2 || !fields[0].size ||
            !wo_next_token(&fields[1], &label))
            return WO_BAD_LINE(lines, error,
                               "'%.*s' is not an entry; write a word, a tab and its class",
                               WO_QUOTE(line));
        if (wo_text_starts(line, "\"") && wo_text_has(line, "\"\t\"") && fields[0].size > 2)
            return WO_BAD_LINE(lines, error, "the cells are in quotes; save the file without them");
        WO_TRY(assign(classes, labels, wo_arena_string(arena, fields[0]), label, error));
    }
}

wo_status wo_read_classes(wo_lines *lines, wo_classes *classes, wo_error *error) {
    wo_lines_allow_joined_files(lines);
    wo_vocab labels = {0};
    wo_arena arena = {0};
    wo_status status = read_entries(lines, classes, &labels, &arena, error);
    wo_arena_free(&arena);
    wo_vocab_free(&labels);
    return status;
}

wo_status wo_collect_classes(const wo_corpus *corpus, wo_classes *classes, wo_error *error) {
    wo_vocab labels = {0};
    wo_arena arena = {0};
    wo_status status = WO_OK;
    for (size_t index = 0; !status && index < wo_corpus_size(corpus); index++) {
        wo_record record;
        wo_arena_reset(&arena);
        if (!wo_corpus_get(corpus, index, &arena, &record)) status = wo_no_memory(error);
        const wo_sentence *sentence = &record.sentence;
        for (size_t i = 0; !status && sentence->classes && i < sentence->length; i++)
            status = assign(classes, &labels, sentence->words[i], wo_text_of(sentence->classes[i]),
                            error);
    }
    wo_arena_free(&arena);
    wo_vocab_free(&labels);
    return status;
}
