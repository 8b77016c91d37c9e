/* A record is a `record_head`, the scores, the target words and the links. After the records come
 * the list of the target words, and their text. */
#include "phrase/decoder/phrase_table.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/map.h"
#include "core/formats/links.h"
#include "phrase/decoder/table_line.h"

static const wo_mapped_kind KIND = {"phrase table", 1};

/* The fields of a line, and those of the file's header. */
enum { SOURCE, TARGET, SCORES, LINKS, COUNTS, SPARSE_SCORES };
enum { MAX_SOURCE_LENGTH = WO_PHRASE_OWN_FIELDS, HAS_LINKS, WORDS_AT, WORD_COUNT };

typedef struct record_head {
    uint32_t length, link_count;
    float count;
} record_head;

/* A link's cell is its target position times LINK_BASE, plus its source position. */
enum { HEAD_CELLS = sizeof(record_head) / sizeof(uint32_t), LINK_BASE = 1024 };
_Static_assert(WO_MAX_WORDS <= LINK_BASE, "a source position must fit in a link's cell");

typedef struct stored_word {
    uint64_t key;
    uint32_t start, size; /* in the text */
} stored_word;

typedef struct reader {
    wo_phrase_table_writer writer;
    wo_map word_numbers;
    wo_buffer words, text;
    WO_ARRAY(uint32_t) cells; /* of the record in hand */
    WO_ARRAY(wo_link) links;
} reader;

static wo_status add_words(reader *in, wo_text phrase, record_head *head, wo_error *error) {
    for (wo_text word; wo_next_token(&phrase, &word); head->length++) {
        uint32_t next = (uint32_t)in->word_numbers.count;
        const uint32_t *number = wo_map_insert(&in->word_numbers, wo_hash_text(word), next);
        if (!number || !WO_PUSH(in->cells, *number)) return wo_no_memory(error);
        if (*number != next) continue;
        if (in->text.size + word.size > UINT32_MAX)
            return wo_fail(error, WO_OVER_LIMIT,
                           "the distinct words take over 4 GB; prune the table");
        stored_word stored = {wo_phrase_token_key(word), (uint32_t)in->text.size,
                              (uint32_t)word.size};
        wo_put(&in->words, &stored, sizeof stored);
        wo_put_text(&in->text, word);
    }
    return WO_OK;
}

static wo_status add_links(reader *in, wo_text field, size_t source_length, record_head *head,
                           wo_error *error) {
    in->links.count = 0;
    for (wo_text item; wo_next_item(&field, &item);) {
        wo_link link;
        if (!wo_parse_link(item, &link) || (size_t)link.source >= source_length ||
            (size_t)link.target >= head->length)
            return wo_fail(error, WO_BAD_INPUT,
                           "'%.*s' is not a link between %zu source and %zu target words; the "
                           "fourth field holds pairs such as 0-1, counted from 0",
                           WO_QUOTE(item), source_length, (size_t)head->length);
        if (!WO_PUSH(in->links, link)) return wo_no_memory(error);
    }
    if (in->links.count)
        head->link_count = (uint32_t)wo_sort_links(in->links.items, in->links.count);
    for (size_t i = 0; i < head->link_count; i++) {
        wo_link link = in->links.items[i];
        if (!WO_PUSH(in->cells, (uint32_t)(link.target * LINK_BASE + link.source)))
            return wo_no_memory(error);
    }
    return WO_OK;
}

/* The field holds the counts of the target phrase, the source phrase and the pair. */
static float joint_count(wo_text field) {
    wo_text item;
    for (size_t i = 0; i < 3; i++) wo_next_item(&field, &item);
    float count;
    return wo_parse_float(item, &count) ? count : INFINITY;
}

static wo_status add_pair(void *context, const wo_text *fields, wo_error *error) {
    reader *in = context;
    if (fields[SPARSE_SCORES].size)
        return wo_fail(error, WO_BAD_INPUT,
                       "sparse features are not supported; empty the sixth field, or use Moses");
    uint64_t *header = in->writer.fields;
    size_t length = wo_count_tokens(fields[SOURCE]), score_count = header[WO_PHRASE_SCORE_COUNT];
    float scores[WO_PHRASE_MAX_TABLE_SCORES];
    WO_TRY(wo_phrase_parse_probabilities(fields[SCORES], scores, score_count, error));
    in->cells.count = HEAD_CELLS + score_count;
    if (!WO_RESERVE(in->cells, 0)) return wo_no_memory(error);
    record_head head = {.count = joint_count(fields[COUNTS])};
    WO_TRY(add_words(in, fields[TARGET], &head, error));
    WO_TRY(add_links(in, fields[LINKS], length, &head, error));
    header[HAS_LINKS] |= head.link_count > 0;
    /* No sentence is long enough to hold such a phrase. */
    if (length > WO_MAX_WORDS) return WO_OK;
    if (length > header[MAX_SOURCE_LENGTH]) header[MAX_SOURCE_LENGTH] = length;
    memcpy(in->cells.items, &head, sizeof head);
    memcpy(in->cells.items + HEAD_CELLS, scores, score_count * sizeof *scores);
    return wo_phrase_put_record(&in->writer, wo_phrase_key(fields[SOURCE]), in->cells.items,
                                in->cells.count, error);
}

static wo_status convert(wo_lines *lines, size_t score_count,
                         const wo_mapped_destination *destination, const wo_progress *progress,
                         wo_mapped_file **file, wo_error *error) {
    reader in = {
        .writer = {.out.destination = destination,
                   .fields = {[WO_PHRASE_SCORE_COUNT] = score_count, [MAX_SOURCE_LENGTH] = 1}}};
    wo_status status = wo_phrase_read_table_lines(lines, add_pair, &in, progress, error);
    in.writer.fields[WORDS_AT] = wo_mapped_align(&in.writer.out);
    in.writer.fields[WORD_COUNT] = in.word_numbers.count;
    wo_mapped_put_buffer(&in.writer.out, &in.words);
    wo_mapped_put_buffer(&in.writer.out, &in.text);
    wo_map_free(&in.word_numbers);
    free(in.cells.items);
    free(in.links.items);
    return wo_phrase_finish_table(&in.writer, status, &KIND, file, error);
}

/* Takes over `file`. */
static wo_status table_of(wo_mapped_file *file, wo_phrase_table **table, wo_error *error) {
    const uint64_t *fields = file->header.fields;
    *table = malloc(sizeof **table);
    if (!*table) {
        wo_mapped_free(file);
        return wo_no_memory(error);
    }
    **table = (wo_phrase_table){file, fields[WO_PHRASE_SCORE_COUNT], fields[MAX_SOURCE_LENGTH],
                                fields[WORD_COUNT]};
    return WO_OK;
}

wo_status wo_phrase_table_read(wo_lines *lines, size_t score_count, const wo_progress *progress,
                               wo_phrase_table **table, wo_error *error) {
    wo_mapped_file *file;
    WO_TRY(convert(lines, score_count, NULL, progress, &file, error));
    return table_of(file, table, error);
}

wo_status wo_phrase_table_compile(wo_lines *lines, size_t score_count,
                                  const wo_mapped_destination *destination,
                                  const wo_progress *progress, wo_error *error) {
    return convert(lines, score_count, destination, progress, NULL, error);
}

static bool is_sound(const wo_mapped_header *header) {
    const uint64_t *fields = header->fields;
    return fields[MAX_SOURCE_LENGTH] >= 1 && fields[MAX_SOURCE_LENGTH] <= WO_MAX_WORDS &&
           fields[WORDS_AT] % sizeof(stored_word) == 0 &&
           fields[WORD_COUNT] <= header->body_size / sizeof(stored_word);
}

wo_status wo_phrase_table_open(const char *path, size_t score_count, bool lazily,
                               wo_phrase_table **table, wo_error *error) {
    wo_mapped_file *file;
    WO_TRY(wo_phrase_open_table(path, &KIND, is_sound, score_count, lazily, &file, error));
    return table_of(file, table, error);
}

void wo_phrase_table_free(wo_phrase_table *table) {
    if (table) wo_mapped_free(table->file);
    free(table);
}

bool wo_phrase_table_has_links(const wo_phrase_table *table) {
    return table->file->header.fields[HAS_LINKS];
}

bool wo_phrase_next_entry(const wo_phrase_table *table, wo_phrase_cells *records,
                          size_t source_length, wo_phrase_table_entry *entry) {
    if (!records->count) return false;
    if (records->count < HEAD_CELLS) return wo_mapped_refuse(table->file);
    record_head head;
    memcpy(&head, records->items, sizeof head);
    size_t cells = HEAD_CELLS + table->score_count + head.length + head.link_count;
    if (cells > records->count) return wo_mapped_refuse(table->file);
    const uint32_t *scores = records->items + HEAD_CELLS, *words = scores + table->score_count;
    *entry = (wo_phrase_table_entry){(const float *)scores, words,           words + head.length,
                                     head.length,           head.link_count, head.count};
    *records = (wo_phrase_cells){records->items + cells, records->count - cells};
    bool valid = true;
    for (size_t i = 0; i < table->score_count; i++) valid &= isfinite(entry->scores[i]) != 0;
    for (size_t i = 0; i < head.length; i++) valid &= words[i] < table->word_count;
    for (size_t i = 0; i < head.link_count; i++)
        valid &= (entry->links[i] % LINK_BASE < source_length) &
                 (entry->links[i] / LINK_BASE < head.length);
    return valid || wo_mapped_refuse(table->file);
}

wo_link wo_phrase_entry_link(const wo_phrase_table_entry *entry, size_t index) {
    uint32_t cell = entry->links[index];
    return (wo_link){(int32_t)(cell % LINK_BASE), (int32_t)(cell / LINK_BASE)};
}

wo_phrase_word wo_phrase_table_word(const wo_phrase_table *table, uint32_t number) {
    uint64_t words_at = table->file->header.fields[WORDS_AT];
    uint64_t text_at = words_at + table->word_count * sizeof(stored_word);
    const stored_word *word =
        wo_mapped_items(table->file, words_at + number * sizeof *word, 1, sizeof *word);
    const char *text =
        word ? wo_mapped_items(table->file, text_at + word->start, word->size, 1) : NULL;
    bool valid = text && word->size;
    for (size_t i = 0; valid && i < word->size; i++) valid = text[i] != ' ' && text[i] != '\n';
    if (valid) return (wo_phrase_word){{text, word->size}, word->key};
    wo_mapped_refuse(table->file);
    return (wo_phrase_word){.text = wo_text_of("?")};
}
