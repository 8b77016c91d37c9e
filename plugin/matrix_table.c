#include "plugin/matrix_table.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/formats/word.h"

static uint64_t hash_words(const char *const *words, size_t length) {
    uint64_t hash = 0;
    for (size_t i = 0; i < length; i++) hash = wo_hash_pair(hash, wo_word_hash(words[i]));
    return hash;
}

/* Returns false when memory runs out. */
static bool add_matrix(wo_matrix_table *table, wo_matrix matrix) {
    bool full = table->count == table->capacity;
    if (full && !wo_grow(&table->matrices, &table->capacity, table->count + 1, sizeof matrix))
        return false;
    uint64_t key = hash_words(matrix.words, matrix.length);
    if (!wo_map_insert(&table->by_words, key, (uint32_t)table->count)) return false;
    table->matrices[table->count++] = matrix;
    return true;
}

/* Moses reads the token a|b as the word a, and so cannot ask for a sentence that holds it by its
 * true words. It asks for a token that starts with a bar as for the word |. */
static uint64_t hash_as_moses_reads(const char *word, wo_arena *arena) {
    const char *bar = strchr(word, '|'), *escaped = strstr(word, "&#124;");
    const char *end = !bar || (escaped && escaped < bar) ? escaped : bar;
    if (!end) return wo_word_hash(word);
    const char *cut =
        end == word ? "|" : wo_arena_string(arena, (wo_text){word, (size_t)(end - word)});
    return cut ? wo_word_hash(cut) : 0;
}

/* These keys go in last, so that none hides a sentence that truly has those words. */
static bool add_moses_keys(wo_matrix_table *table) {
    for (size_t m = 0; m < table->count; m++) {
        uint64_t key = 0;
        for (size_t i = 0; i < table->matrices[m].length; i++)
            key =
                wo_hash_pair(key, hash_as_moses_reads(table->matrices[m].words[i], &table->arena));
        if (table->arena.failed || !wo_map_insert(&table->by_words, key, (uint32_t)m)) return false;
    }
    return true;
}

wo_status wo_matrix_table_read(wo_lines *lines, wo_matrix_table *table, wo_error *error) {
    for (;;) {
        wo_matrix matrix;
        WO_TRY(wo_read_matrix(lines, &table->arena, &matrix, error));
        if (!matrix.scores) return add_moses_keys(table) ? WO_OK : wo_no_memory(error);
        if (!add_matrix(table, matrix)) return wo_no_memory(error);
    }
}

wo_status wo_matrix_table_load(const char *path, wo_matrix_table *table, wo_error *error) {
    wo_lines *lines;
    WO_TRY(wo_lines_open(path, &lines, error));
    wo_status status = wo_matrix_table_read(lines, table, error);
    wo_lines_free(lines);
    return status;
}

void wo_matrix_table_free(wo_matrix_table *table) {
    free(table->matrices);
    wo_map_free(&table->by_words);
    wo_arena_free(&table->arena);
}

wo_status wo_matrix_table_find(const wo_matrix_table *table, const wo_sentence *sentence,
                               const float **scores, wo_error *error) {
    *scores = NULL;
    if (!sentence->length) return WO_OK;
    uint32_t index = wo_map_get(&table->by_words, hash_words(sentence->words, sentence->length));
    if (index != WO_ABSENT && table->matrices[index].length == sentence->length) {
        *scores = table->matrices[index].scores;
        return WO_OK;
    }
    wo_buffer text = {0};
    for (size_t i = 0; i < sentence->length && text.size < 200; i++) {
        if (i) wo_put_char(&text, ' ');
        wo_put_string(&text, sentence->words[i]);
    }
    wo_fail(error, WO_BAD_INPUT,
            "there is no matrix for the sentence '%.*s'; run `wordorder edges` on this input",
            (int)text.size, text.data ? text.data : "");
    wo_buffer_free(&text);
    return WO_BAD_INPUT;
}
