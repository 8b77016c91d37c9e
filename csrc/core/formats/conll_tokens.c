#include "core/formats/conll_tokens.h"

#define NO_SPACE "SpaceAfter=No"

enum { NOT_JOINED = -1, SENTENCE_END = 0 };

/* Every id here is a new one, and the arrays are indexed by it. */
typedef struct surface {
    wo_conll_renumbering map;
    int32_t *joined_to;    /* the word that followed this one with no space between them */
    wo_conll_row **words;  /* each word's row */
    wo_conll_row **tokens; /* the multiword token that starts at a word, or NULL */
    wo_conll_row *rows;
    size_t row_count;
    wo_text text, original_text; /* their `data` is NULL if there is no such comment */
    wo_buffer parted;            /* the comments that keep multiword tokens whose words parted */
    wo_arena *arena;
} surface;

bool wo_split_conll_row(wo_text line, wo_conll_row *row) {
    *row = (wo_conll_row){0};
    if (wo_split(line, '\t', row->fields, CONLL_COLUMNS) > CONLL_COLUMNS) {
        const char *end = row->fields[CONLL_MISC].data + row->fields[CONLL_MISC].size;
        row->further = (wo_text){end, (size_t)(line.data + line.size - end)};
    }
    return wo_parse_conll_id(row->fields[CONLL_ID], &row->id);
}

static bool is_word(const surface *s, int32_t id) { return id > 0 && (size_t)id <= s->map.length; }

/* Takes what comes before the next `separator`. */
static bool next_part(wo_text *rest, char separator, wo_text *part) {
    if (!rest->size) return false;
    const char *end = memchr(rest->data, separator, rest->size);
    *part = (wo_text){rest->data, end ? (size_t)(end - rest->data) : rest->size};
    size_t taken = part->size + (end != NULL);
    *rest = (wo_text){rest->data + taken, rest->size - taken};
    return true;
}

static bool has_no_space(const wo_conll_row *row) {
    for (wo_text rest = row->fields[CONLL_MISC], part; next_part(&rest, '|', &part);)
        if (wo_text_is(part, NO_SPACE)) return true;
    return false;
}

static void append_attribute(char *misc, size_t *size, wo_text attribute) {
    if (*size) misc[(*size)++] = '|';
    memcpy(misc + *size, attribute.data, attribute.size);
    *size += attribute.size;
}

/* Adds or removes SpaceAfter=No. Treebanks keep their attributes in alphabetical order. */
static void set_no_space(wo_conll_row *row, bool wanted, wo_arena *arena) {
    if (has_no_space(row) == wanted) return;
    wo_text rest = row->fields[CONLL_MISC], mark = wo_text_of(NO_SPACE);
    char *misc = WO_TAKE(arena, char, rest.size + mark.size + 1);
    size_t size = 0;
    for (wo_text part; misc && next_part(&rest, '|', &part);) {
        if (wo_text_is(part, "_") || wo_text_is(part, NO_SPACE)) continue;
        if (wanted &&
            memcmp(part.data, mark.data, part.size < mark.size ? part.size : mark.size) > 0) {
            append_attribute(misc, &size, mark);
            wanted = false;
        }
        append_attribute(misc, &size, part);
    }
    if (misc && wanted) append_attribute(misc, &size, mark);
    row->fields[CONLL_MISC] = (wo_text){misc, size};
}

static void note_join(surface *s, int32_t old_id, int32_t old_follower) {
    if (!is_word(s, old_id)) return;
    s->joined_to[wo_new_conll_id(s->map, old_id)] =
        is_word(s, old_follower) ? wo_new_conll_id(s->map, old_follower) : SENTENCE_END;
}

/* Reads the value of `# joined_orig = 4+2 7+0`. */
static void read_joins(surface *s, wo_text pairs) {
    for (wo_text pair, ids[2]; wo_next_item(&pairs, &pair);) {
        int32_t word, follower;
        if (wo_split(pair, '+', ids, 2) == 2 && wo_parse_index(ids[0], &word) &&
            wo_parse_index(ids[1], &follower))
            note_join(s, word, follower);
    }
}

/* Keeps a multiword token over these words if they stand together and in order. Otherwise its
 * `columns`, which are all but the id, go into a comment. */
static void add_token(surface *s, const int32_t *words, size_t count, wo_conll_row row,
                      wo_text columns) {
    size_t run = 1;
    while (run < count && words[run] == words[run - 1] + 1) run++;
    if (run == count) {
        row.id = (wo_conll_id){words[0], words[count - 1], '-'};
        s->rows[s->row_count] = row;
        s->tokens[words[0]] = &s->rows[s->row_count++];
        return;
    }
    if (wo_text_has(columns, " ")) return; /* it could not be read back */
    wo_put_string(&s->parted, "# token_orig = ");
    for (size_t i = 0; i < count; i++) {
        if (i) wo_put_char(&s->parted, '+');
        wo_put_integer(&s->parted, words[i]);
    }
    for (size_t i = 0; i < columns.size; i++)
        wo_put_char(&s->parted, columns.data[i] == '\t' ? ' ' : columns.data[i]);
    wo_put_char(&s->parted, '\n');
}

static wo_text after_id(wo_text line, const wo_conll_row *row) {
    size_t size = row->fields[CONLL_ID].size;
    return (wo_text){line.data + size, line.size - size};
}

/* Reads the value of `# token_orig = 4+2 didn't _ _ _ _ _ _ _ _`. */
static void read_parted_token(surface *s, wo_text value) {
    char *copy = wo_arena_string(s->arena, value);
    int32_t *words = WO_TAKE(s->arena, int32_t, value.size + 1);
    if (s->arena->failed) return;
    for (char *space = copy; (space = strchr(space, ' '));) *space = '\t';
    wo_text line = {copy, value.size};
    wo_conll_row row;
    wo_split_conll_row(line, &row);
    size_t count = 0;
    for (wo_text ids = row.fields[CONLL_ID], id; next_part(&ids, '+', &id); count++) {
        if (!wo_parse_index(id, &words[count]) || !is_word(s, words[count])) return;
        words[count] = wo_new_conll_id(s->map, words[count]);
    }
    if (count) add_token(s, words, count, row, after_id(line, &row));
}

static void read_row(surface *s, wo_text line, wo_conll_row row) {
    wo_conll_id id = row.id;
    int32_t last = id.mark == '-' ? id.minor : id.major;
    if (id.mark != '.' && is_word(s, last) && has_no_space(&row)) note_join(s, last, last + 1);
    if (id.mark != '-') {
        row.id.major = wo_new_conll_id(s->map, id.major);
        s->rows[s->row_count++] = row;
        if (!id.mark && is_word(s, id.major)) s->words[row.id.major] = &s->rows[s->row_count - 1];
        return;
    }
    if (!is_word(s, id.major) || !is_word(s, last) || last < id.major) return;
    size_t count = (size_t)(last - id.major) + 1;
    int32_t *words = WO_TAKE(s->arena, int32_t, count);
    for (size_t i = 0; words && i < count; i++)
        words[i] = s->map.places[(size_t)id.major - 1 + i] + 1;
    if (words) add_token(s, words, count, row, after_id(line, &row));
}

static void read_block(surface *s, wo_text block) {
    for (wo_text line, value; wo_next_conll_line(&block, &line);) {
        wo_conll_row row;
        if (wo_split_conll_row(line, &row))
            read_row(s, line, row);
        else if (wo_conll_comment(line, "joined_orig", &value))
            read_joins(s, value);
        else if (wo_conll_comment(line, "token_orig", &value))
            read_parted_token(s, value);
        else if (!wo_conll_comment(line, "text", &s->text))
            wo_conll_comment(line, "text_orig", &s->original_text);
    }
}

static bool is_still_joined(const surface *s, int32_t id) {
    return s->joined_to[id] == (is_word(s, id + 1) ? id + 1 : SENTENCE_END);
}

/* Sets SpaceAfter on each token, and writes the text that the tokens spell. */
static void respell(surface *s, wo_buffer *text) {
    for (int32_t id = 1; is_word(s, id); id++) {
        wo_conll_row *token = s->tokens[id] ? s->tokens[id] : s->words[id];
        if (!token) continue;
        if (s->tokens[id]) {
            for (; id <= token->id.minor; id++)
                if (s->words[id]) set_no_space(s->words[id], false, s->arena);
            id--;
        }
        set_no_space(token, is_still_joined(s, id), s->arena);
        wo_put_text(text, token->fields[CONLL_FORM]);
        if (is_word(s, id + 1) && !is_still_joined(s, id)) wo_put_char(text, ' ');
    }
}

static void put_broken_joins(wo_buffer *out, const surface *s) {
    bool any = false;
    for (int32_t id = 1; is_word(s, id); id++) {
        if (s->joined_to[id] == NOT_JOINED || is_still_joined(s, id)) continue;
        wo_put_string(out, any ? " " : "# joined_orig = ");
        wo_put_integer(out, id);
        wo_put_char(out, '+');
        wo_put_integer(out, s->joined_to[id]);
        any = true;
    }
    if (any) wo_put_char(out, '\n');
}

/* Steps over spaces and no-break spaces, and tells whether there were any. */
static bool skip_spaces(wo_text *text) {
    size_t before = text->size;
    for (size_t size; (size = wo_text_starts(*text, " ") + 2u * wo_text_starts(*text, "\xc2\xa0"));)
        *text = (wo_text){text->data + size, text->size - size};
    return text->size < before;
}

/* Tokens do not show how many spaces stood between them, or of what kind. */
static bool same_text(wo_text a, wo_text b) {
    while (skip_spaces(&a) == skip_spaces(&b)) {
        if (!a.size || !b.size) return a.size == b.size;
        if (a.data[0] != b.data[0]) break;
        a = (wo_text){a.data + 1, a.size - 1};
        b = (wo_text){b.data + 1, b.size - 1};
    }
    return false;
}

static void put_comment(wo_buffer *out, const char *start, wo_text value) {
    wo_put_string(out, start);
    wo_put_text(out, value);
    wo_put_char(out, '\n');
}

static void put_comments(wo_buffer *out, wo_text block, const surface *s, wo_text text) {
    wo_text original = s->original_text.data ? s->original_text : s->text;
    bool has_comments = wo_text_starts(block, "#");
    bool as_it_was = s->text.data && same_text(text, original);
    for (wo_text line, value; wo_next_conll_line(&block, &line);) {
        if (line.data[0] != '#') continue;
        if (wo_conll_comment(line, "text", &value)) {
            put_comment(out, "# text = ", as_it_was ? original : text);
            if (!as_it_was && !s->original_text.data) put_comment(out, "# text_orig = ", original);
        } else if (!wo_conll_comment(line, "joined_orig", &value) &&
                   !wo_conll_comment(line, "token_orig", &value) &&
                   !(as_it_was && wo_conll_comment(line, "text_orig", &value))) {
            put_comment(out, "", line);
        }
    }
    put_broken_joins(out, s);
    /* A sentence that came without comments is written without any. */
    if (has_comments) wo_put(out, s->parted.data, s->parted.size);
}

size_t wo_reorder_conll_tokens(wo_buffer *out, wo_text block, wo_conll_renumbering map,
                               wo_conll_row *rows, wo_arena *arena) {
    surface s = {.map = map,
                 .joined_to = WO_TAKE(arena, int32_t, map.length + 1),
                 .words = WO_TAKE_ZEROED(arena, wo_conll_row *, map.length + 1),
                 .tokens = WO_TAKE_ZEROED(arena, wo_conll_row *, map.length + 1),
                 .rows = rows,
                 .arena = arena};
    if (arena->failed) return 0;
    for (size_t id = 0; id <= map.length; id++) s.joined_to[id] = NOT_JOINED;
    wo_buffer text = {0};
    read_block(&s, block);
    respell(&s, &text);
    put_comments(out, block, &s, (wo_text){text.data, text.size});
    out->failed |= text.failed || s.parted.failed;
    wo_buffer_free(&text);
    wo_buffer_free(&s.parted);
    return s.row_count;
}
