#include "core/formats/conll_writer.h"

#include <stdlib.h>

#include "core/formats/conll.h"

typedef struct renumbering {
    const int32_t *places;
    size_t length;
} renumbering;

/* Returns a word's id in the new order. The root's 0, and any id out of range, are left as they
 * are. */
static int32_t new_id(renumbering map, int32_t id) {
    return id > 0 && (size_t)id <= map.length ? map.places[id - 1] + 1 : id;
}

static void put_id(wo_buffer *out, wo_conll_id id) {
    wo_put_integer(out, id.major);
    if (!id.mark) return;
    wo_put_char(out, id.mark);
    wo_put_integer(out, id.minor);
}

/* A line of the sentence or one of a word's enhanced dependencies, under its new id. */
typedef struct item {
    wo_conll_id id;
    wo_text text;
} item;

/* A multiword token precedes its first word, and empty nodes follow theirs. */
static int64_t rank_in_word(wo_conll_id id) {
    return id.mark == '-' ? -1 : id.mark ? (int64_t)id.minor + 1 : 0;
}

static int compare_items(const void *left, const void *right) {
    const item *a = left, *b = right;
    if (a->id.major != b->id.major) return a->id.major < b->id.major ? -1 : 1;
    if (rank_in_word(a->id) != rank_in_word(b->id))
        return rank_in_word(a->id) < rank_in_word(b->id) ? -1 : 1;
    return (a->text.data > b->text.data) - (a->text.data < b->text.data);
}

/* Writes a renumbered HEAD column, or a DEPS column such as `2:nsubj|4.1:obj`, which CoNLL-U wants
 * sorted by head. */
static void put_heads(wo_buffer *out, wo_text column, renumbering map, wo_arena *arena) {
    size_t count = wo_split(column, '|', NULL, 0);
    wo_text *arcs = WO_TAKE(arena, wo_text, count);
    item *items = WO_TAKE(arena, item, count);
    if (arena->failed) return;
    wo_split(column, '|', arcs, count);
    for (size_t i = 0; i < count; i++) {
        wo_text head;
        wo_split(arcs[i], ':', &head, 1);
        if (!wo_parse_conll_id(head, &items[i].id)) {
            wo_put_text(out, column);
            return;
        }
        items[i].id.major = new_id(map, items[i].id.major);
        items[i].text = (wo_text){head.data + head.size, arcs[i].size - head.size};
    }
    qsort(items, count, sizeof *items, compare_items);
    for (size_t i = 0; i < count; i++) {
        if (i) wo_put_char(out, '|');
        put_id(out, items[i].id);
        wo_put_text(out, items[i].text);
    }
}

static void put_renumbered_row(wo_buffer *out, item row, renumbering map, wo_arena *arena) {
    wo_text fields[CONLL_COLUMNS];
    size_t count = wo_split(row.text, '\t', fields, CONLL_COLUMNS);
    if (count > CONLL_COLUMNS) /* further columns go out with the last */
        fields[CONLL_MISC].size = (size_t)(row.text.data + row.text.size - fields[CONLL_MISC].data);
    put_id(out, row.id);
    for (size_t c = CONLL_FORM; c < CONLL_COLUMNS; c++) {
        wo_put_char(out, '\t');
        if (c >= count)
            wo_put_char(out, '_');
        else if (c == CONLL_HEAD || c == CONLL_DEPS)
            put_heads(out, fields[c], map, arena);
        else
            wo_put_text(out, fields[c]);
    }
    wo_put_char(out, '\n');
}

/* Renumbers an id. Returns false for a multiword token whose words are no longer side by side. */
static bool renumber(wo_conll_id *id, renumbering map) {
    if (id->mark != '-') {
        id->major = new_id(map, id->major);
        return true;
    }
    if (id->major < 1 || id->minor < id->major || (size_t)id->minor > map.length) return false;
    int32_t lowest = INT32_MAX, highest = 0, span = id->minor - id->major;
    for (int32_t word = id->major; word <= id->minor; word++) {
        if (new_id(map, word) < lowest) lowest = new_id(map, word);
        if (new_id(map, word) > highest) highest = new_id(map, word);
    }
    *id = (wo_conll_id){lowest, highest, '-'};
    return highest - lowest == span;
}

static void put_renumbered(wo_buffer *out, wo_text block, renumbering map, wo_arena *arena) {
    item *rows = WO_TAKE(arena, item, wo_split(block, '\n', NULL, 0));
    if (!rows) return;
    size_t count = 0;
    for (wo_text line, id; wo_next_conll_line(&block, &line);) {
        wo_split(line, '\t', &id, 1);
        rows[count].text = line;
        if (wo_parse_conll_id(id, &rows[count].id))
            count += renumber(&rows[count].id, map);
        else /* a comment, with its newline */
            wo_put(out, line.data, line.size + 1);
    }
    qsort(rows, count, sizeof *rows, compare_items);
    for (size_t i = 0; i < count; i++) put_renumbered_row(out, rows[i], map, arena);
}

static void put_column(wo_buffer *out, const char *text) {
    wo_put_char(out, '\t');
    if (!text || !*text) text = "_";
    for (; *text; text++) wo_put_char(out, *text == '\t' ? ' ' : *text);
}

void wo_put_conll_row(wo_buffer *out, size_t id, const char *form, const char *coarse_tag,
                      const char *tag, int32_t head, const char *relation) {
    wo_put_integer(out, (int64_t)id);
    const char *columns[] = {form, NULL, coarse_tag, tag, NULL};
    for (size_t c = 0; c < sizeof columns / sizeof *columns; c++) put_column(out, columns[c]);
    wo_put_char(out, '\t');
    if (head < 0)
        wo_put_char(out, '_');
    else
        wo_put_integer(out, head);
    put_column(out, relation);
    wo_put_string(out, "\t_\t_\n");
}

void wo_put_conll(wo_buffer *out, const wo_record *record, const int32_t *order,
                  const int32_t *places, wo_arena *arena) {
    const wo_sentence *sentence = &record->sentence;
    renumbering map = {places, sentence->length};
    if (record->conll) {
        put_renumbered(out, wo_text_of(record->conll), map, arena);
        return;
    }
    if (!sentence->length) wo_put_string(out, CONLL_EMPTY_SENTENCE "\n");
    for (size_t i = 0; i < sentence->length; i++) {
        size_t word = order ? (size_t)order[i] : i;
        wo_put_conll_row(out, i + 1, sentence->words[word], NULL,
                         sentence->tags ? sentence->tags[word] : NULL,
                         sentence->heads ? new_id(map, sentence->heads[word]) : -1,
                         sentence->relations ? sentence->relations[word] : NULL);
    }
}
