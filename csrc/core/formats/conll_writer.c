#include "core/formats/conll_writer.h"

#include <stdlib.h>

#include "core/formats/conll_tokens.h"
#include "core/formats/word.h"

static void put_id(wo_buffer *out, wo_conll_id id) {
    wo_put_integer(out, id.major);
    if (!id.mark) return;
    wo_put_char(out, id.mark);
    wo_put_integer(out, id.minor);
}

/* A row of the sentence or one of a word's enhanced dependencies, under its new id. */
typedef struct item {
    wo_conll_id id;
    size_t index; /* in the order in which they were read */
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
    return (a->index > b->index) - (a->index < b->index);
}

/* Parses and renumbers the id that opens a reference such as `4.1:obj`, and steps past it. */
static bool take_id(wo_text *reference, wo_conll_renumbering map, wo_conll_id *id) {
    wo_text digits;
    wo_split(*reference, ':', &digits, 1);
    if (!wo_parse_conll_id(digits, id) || id->mark == '-') return false;
    id->major = wo_new_conll_id(map, id->major);
    *reference = (wo_text){reference->data + digits.size, reference->size - digits.size};
    return true;
}

/* Writes a renumbered HEAD column, or a DEPS column such as `2:nsubj|4.1:obj`, which CoNLL-U wants
 * sorted by head. */
static void put_heads(wo_buffer *out, wo_text column, wo_conll_renumbering map, wo_arena *arena) {
    size_t count = wo_split(column, '|', NULL, 0);
    wo_text *arcs = WO_TAKE(arena, wo_text, count);
    item *items = WO_TAKE(arena, item, count);
    if (arena->failed) return;
    wo_split(column, '|', arcs, count);
    for (size_t i = 0; i < count; i++) {
        items[i].index = i;
        if (take_id(&arcs[i], map, &items[i].id)) continue;
        wo_put_text(out, column);
        return;
    }
    if (count > 1) qsort(items, count, sizeof *items, compare_items);
    for (size_t i = 0; i < count; i++) {
        if (i) wo_put_char(out, '|');
        put_id(out, items[i].id);
        wo_put_text(out, arcs[items[i].index]);
    }
}

/* Writes MISC with new ids in the attributes that refer to words, such as `CxnElt=2:Name,5:Name`.
 */
static void put_misc(wo_buffer *out, wo_text misc, wo_conll_renumbering map) {
    bool refers = false;
    for (char before = '|'; misc.size;) {
        if (before == '|')
            refers = wo_text_starts(misc, "CxnElt=") || wo_text_starts(misc, "CopyOf=");
        wo_text piece = {misc.data, 0};
        while (piece.size < misc.size && !memchr("|=,", misc.data[piece.size], 3)) piece.size++;
        size_t taken = piece.size + (piece.size < misc.size);
        wo_conll_id id;
        if (refers && take_id(&piece, map, &id)) put_id(out, id);
        wo_put(out, piece.data, (size_t)(misc.data + taken - piece.data));
        before = misc.data[taken - 1];
        misc = (wo_text){misc.data + taken, misc.size - taken};
    }
}

static void put_row(wo_buffer *out, const wo_conll_row *row, wo_conll_renumbering map,
                    wo_arena *arena) {
    put_id(out, row->id);
    for (size_t c = CONLL_FORM; c < CONLL_COLUMNS; c++) {
        wo_put_char(out, '\t');
        if (!row->fields[c].size || wo_text_is(row->fields[c], "_"))
            wo_put_char(out, '_');
        else if (c == CONLL_HEAD || c == CONLL_DEPS)
            put_heads(out, row->fields[c], map, arena);
        else if (c == CONLL_MISC)
            put_misc(out, row->fields[c], map);
        else
            wo_put_text(out, row->fields[c]);
    }
    if (row->further.size) wo_put_text(out, row->further);
    wo_put_char(out, '\n');
}

static bool moves_nothing(wo_conll_renumbering map) {
    for (size_t i = 0; i < map.length; i++)
        if ((size_t)map.places[i] != i) return false;
    return true;
}

/* Writes the comments as they are, stores the rows, and counts them. */
static size_t keep_tokens(wo_buffer *out, wo_text block, wo_conll_row *rows) {
    size_t count = 0;
    for (wo_text line; wo_next_conll_line(&block, &line);) {
        if (wo_split_conll_row(line, &rows[count]))
            count++;
        else /* a comment, with its newline */
            wo_put(out, line.data, line.size + 1);
    }
    return count;
}

static void put_renumbered(wo_buffer *out, wo_text block, wo_conll_renumbering map,
                           wo_arena *arena) {
    size_t lines = 0;
    for (wo_text rest = block, line; wo_next_conll_line(&rest, &line);) lines++;
    wo_conll_row *rows = WO_TAKE(arena, wo_conll_row, lines);
    item *items = WO_TAKE(arena, item, lines);
    if (arena->failed) return;
    size_t count = moves_nothing(map) ? keep_tokens(out, block, rows)
                                      : wo_reorder_conll_tokens(out, block, map, rows, arena);
    for (size_t i = 0; i < count; i++) items[i] = (item){rows[i].id, i};
    qsort(items, count, sizeof *items, compare_items);
    for (size_t i = 0; i < count; i++) put_row(out, &rows[items[i].index], map, arena);
}

static void put_column(wo_buffer *out, const char *text, bool unescape) {
    wo_put_char(out, '\t');
    size_t start = out->size;
    (unescape ? wo_put_unescaped : wo_put_string)(out, text && *text ? text : "_");
    for (size_t i = start; i < out->size; i++)
        if (out->data[i] == '\t' || out->data[i] == '\r') out->data[i] = ' ';
}

void wo_put_conll_word(wo_buffer *out, size_t id, wo_conll_word word, bool unescape) {
    wo_put_integer(out, (int64_t)id);
    const char *columns[] = {word.form, NULL, word.coarse_tag, word.tag, NULL};
    for (size_t c = 0; c < sizeof columns / sizeof *columns; c++)
        put_column(out, columns[c], unescape);
    wo_put_char(out, '\t');
    if (word.head < 0)
        wo_put_char(out, '_');
    else
        wo_put_integer(out, word.head);
    put_column(out, word.relation, unescape);
    wo_put_string(out, "\t_\t_\n");
}

void wo_put_conll(wo_buffer *out, const wo_record *record, const int32_t *order,
                  const int32_t *places, wo_arena *arena) {
    const wo_sentence *sentence = &record->sentence;
    wo_conll_renumbering map = {places, sentence->length};
    if (record->conll) {
        put_renumbered(out, wo_text_of(record->conll), map, arena);
        return;
    }
    if (!sentence->length) wo_put_string(out, CONLL_EMPTY_SENTENCE "\n");
    for (size_t i = 0; i < sentence->length; i++) {
        size_t at = order ? (size_t)order[i] : i;
        wo_conll_word word = {.form = sentence->words[at],
                              .tag = sentence->tags ? sentence->tags[at] : NULL,
                              .head =
                                  sentence->heads ? wo_new_conll_id(map, sentence->heads[at]) : -1,
                              .relation = sentence->relations ? sentence->relations[at] : NULL};
        wo_put_conll_word(out, i + 1, word, true);
    }
}
