#include <stdlib.h>

#include "core/base/trim.h"
#include "core/formats/bitext.h"
#include "core/formats/link_record.h"
#include "core/formats/links.h"

#define GIZA_HEADING "# Sentence pair ("

wo_link_reader *wo_link_reader_new(wo_lines *lines, bool one_based, bool target_first) {
    wo_lines_allow_joined_files(lines);
    wo_link_reader *reader = malloc(sizeof *reader);
    if (reader)
        *reader =
            (wo_link_reader){.lines = lines, .one_based = one_based, .target_first = target_first};
    return reader;
}

void wo_link_reader_free(wo_link_reader *reader) {
    if (!reader) return;
    free(reader->links.items);
    free(reader->naacl.items);
    wo_buffer_free(&reader->source.words);
    wo_buffer_free(&reader->target.words);
    free(reader);
}

static wo_status add_link(wo_link_reader *reader, wo_link pair, wo_error *error) {
    pair = wo_oriented_link(reader, pair);
    reader->statistics.source_zero |= !pair.source;
    reader->statistics.target_zero |= !pair.target;
    return WO_PUSH(reader->links, pair) ? WO_OK : wo_no_memory(error);
}

static void state_word(wo_stated_side *side, wo_text word) {
    wo_put_text(&side->words, word);
    wo_put_char(&side->words, '\0');
    side->length++;
}

static void state_words(wo_stated_side *side, wo_text words) {
    side->length = 0;
    for (wo_text word; wo_next_item(&words, &word);) state_word(side, word);
}

/* Takes what stands around a line's pairs: fast_align's score, Lader's lengths, or the sentences of
 * a table. Returns the pairs. */
static wo_text take_surroundings(wo_link_reader *reader, wo_text line) {
    wo_text fields[2];
    wo_link lengths;
    wo_bitext_line row;
    size_t count = wo_split_at_bars(line, fields, 2);
    if (count == 2 && wo_is_score(fields[1])) return fields[0];
    if (count == 2 && wo_parse_link(wo_trimmed(fields[0]), &lengths)) {
        reader->source.length = (size_t)lengths.source;
        reader->target.length = (size_t)lengths.target;
        return fields[1];
    }
    if (count == 1 && (!wo_text_has(line, "\t") || wo_are_links(line))) return line;
    reader->from_table = wo_split_aligned_row(line, &row);
    if (!reader->from_table) return line;
    state_words(&reader->source, row.source);
    state_words(&reader->target, row.target);
    return row.links;
}

static wo_status parse_pairs(wo_link_reader *reader, wo_text line, wo_error *error) {
    line = take_surroundings(reader, line);
    for (wo_text item; wo_next_item(&line, &item);) {
        wo_link pair;
        if (!wo_parse_link(item, &pair))
            return WO_BAD_RECORD(
                reader, error, "'%.*s' is not a link; write source-target pairs, such as 0-1 2-0%s",
                WO_QUOTE(item),
                wo_text_has(line, "\t") || wo_text_has(line, "|||")
                    ? ", or a table of source, target and links with no heading"
                    : "");
        if (reader->one_based) {
            if (pair.source == 0 || pair.target == 0)
                return WO_BAD_RECORD(reader, error,
                                     "link '%.*s' counts from 0; leave out --one-based",
                                     WO_QUOTE(item));
            pair.source--;
            pair.target--;
        }
        WO_TRY(add_link(reader, pair, error));
    }
    return WO_OK;
}

/* Takes the sentence's number from the start of a line of SimAlign. */
static bool take_number(wo_text *line, int32_t *number) {
    wo_text field;
    wo_split(*line, '\t', &field, 1);
    if (!wo_parse_index(wo_trimmed(field), number)) return false;
    *line = (wo_text){line->data + field.size, line->size - field.size};
    return true;
}

/* Reads the number that follows `label` in the first line of a GIZA record. */
static bool giza_number(wo_text heading, const char *label, int32_t *number) {
    for (; heading.size; heading = (wo_text){heading.data + 1, heading.size - 1}) {
        if (!wo_text_starts(heading, label)) continue;
        wo_text rest = {heading.data + strlen(label), heading.size - strlen(label)}, item;
        if (!wo_next_item(&rest, &item)) return false;
        wo_split(item, ')', &item, 1);
        return wo_parse_index(item, number);
    }
    return false;
}

/* Numbers must run in order. They may start late or start again, as in a file that was cut from a
 * longer one or joined to another. */
static wo_status check_number(wo_link_reader *reader, int32_t number, wo_error *error) {
    bool giza = reader->layout == WO_LINKS_GIZA, first = !reader->sentences;
    int64_t expected = first ? giza || number : reader->next_number;
    reader->next_number = (int64_t)number + 1;
    if (number == expected) return WO_OK;
    wo_text next;
    int32_t following;
    WO_TRY(wo_lines_peek(reader->lines, 0, &next, error));
    bool runs_on =
        next.data &&
        (giza ? giza_number(next, GIZA_HEADING, &following) : take_number(&next, &following)) &&
        following == reader->next_number;
    if (!runs_on || !(first || number == giza))
        return WO_BAD_RECORD(reader, error, "record %zu is numbered %d, where %lld should come; %s",
                             reader->sentences + 1, number, (long long)expected,
                             giza ? "merge MGIZA's parts with its merge_alignment.py, so that "
                                    "every pair is there and in order"
                                  : "give a line for every sentence, in order");
    wo_lines_warn(reader->lines, reader->line,
                  "record %zu is numbered %d, but is taken for sentence %zu; check that the text "
                  "was cut or joined in the same way",
                  reader->sentences + 1, number, reader->sentences + 1);
    return WO_OK;
}

static wo_status parse_numbered(wo_link_reader *reader, wo_text line, wo_error *error) {
    int32_t number;
    if (!take_number(&line, &number))
        return WO_BAD_RECORD(reader, error,
                             "the line has no sentence number, unlike those before it; start "
                             "every line with its number and a tab, or none");
    WO_TRY(parse_pairs(reader, line, error));
    return check_number(reader, number, error);
}

/* Reads the third line of a record: `NULL ({ 3 }) word ({ 1 2 }) ...`. */
static wo_status parse_giza_links(wo_link_reader *reader, wo_text line, bool *valid,
                                  wo_error *error) {
    *valid = wo_text_starts(line, "NULL");
    reader->source.length = 0;
    wo_text item;
    for (int32_t source = -1, target; *valid && wo_next_item(&line, &item); source++) {
        if (source >= 0) state_word(&reader->source, item);
        *valid = wo_next_item(&line, &item) && wo_text_is(item, "({");
        while (wo_next_item(&line, &item) && wo_parse_index(item, &target) && target > 0)
            if (source >= 0) WO_TRY(add_link(reader, (wo_link){source, target - 1}, error));
        *valid &= wo_text_is(item, "})");
    }
    return WO_OK;
}

/* A record has a heading, the target's words, and the source's words with their links. */
static wo_status parse_giza(wo_link_reader *reader, wo_text line, wo_error *error) {
    int32_t number, sources, targets;
    bool valid = wo_text_starts(line, GIZA_HEADING) && giza_number(line, GIZA_HEADING, &number);
    bool has_lengths = giza_number(line, "source length", &sources) &&
                       giza_number(line, "target length", &targets);
    if (valid) WO_TRY(wo_lines_next(reader->lines, &line, error));
    if (valid && line.data) {
        state_words(&reader->target, line);
        WO_TRY(wo_lines_next(reader->lines, &line, error));
    }
    if (valid && line.data) WO_TRY(parse_giza_links(reader, line, &valid, error));
    if (!valid || !line.data)
        return WO_BAD_LINE(reader->lines, error,
                           "this GIZA A3 record is cut or malformed; it should have a line that "
                           "starts with # Sentence pair, a line of words, and a line that reads "
                           "NULL ({ }) word ({ 1 2 }) and so on");
    if (has_lengths &&
        ((size_t)sources != reader->source.length || (size_t)targets != reader->target.length))
        return WO_BAD_RECORD(reader, error,
                             "this GIZA A3 record promises %d source and %d target words, but has "
                             "%zu and %zu; copy the file again",
                             sources, targets, reader->source.length, reader->target.length);
    return check_number(reader, number, error);
}

static wo_status take_naacl_links(wo_link_reader *reader, wo_error *error) {
    wo_naacl_links *all = &reader->naacl;
    reader->line = all->items[all->taken].line;
    for (; all->taken < all->count; all->taken++) {
        wo_naacl_link next = all->items[all->taken];
        if ((size_t)next.sentence != reader->sentences + 1) break;
        if (next.link.source && next.link.target)
            WO_TRY(add_link(reader, (wo_link){next.link.source - 1, next.link.target - 1}, error));
    }
    return WO_OK;
}

static wo_status choose_layout(wo_link_reader *reader, wo_error *error) {
    wo_text line;
    WO_TRY(wo_lines_peek(reader->lines, 0, &line, error));
    if (!line.data || wo_is_blank(line)) return WO_OK;
    wo_naacl_link link;
    int32_t number;
    if (wo_text_starts(line, GIZA_HEADING))
        reader->layout = WO_LINKS_GIZA;
    else if (wo_parse_naacl_line(line, &link))
        reader->layout = WO_LINKS_NAACL;
    else if (take_number(&line, &number) && wo_are_links(line))
        reader->layout = WO_LINKS_NUMBERED;
    else
        reader->layout = WO_LINKS_LINES;
    if (reader->layout != WO_LINKS_LINES && reader->sentences)
        return wo_fail(error, WO_BAD_INPUT,
                       "%s:1: blank lines come before links that number their own sentences; "
                       "remove those lines",
                       wo_lines_name(reader->lines));
    if (reader->layout != WO_LINKS_NAACL) return WO_OK;
    return wo_read_naacl(reader->lines, &reader->naacl, error);
}

static wo_status read_record(wo_link_reader *reader, bool *found, wo_error *error) {
    if (reader->layout == WO_LINKS_UNKNOWN) WO_TRY(choose_layout(reader, error));
    if (reader->layout == WO_LINKS_NAACL) {
        *found = reader->naacl.taken < reader->naacl.count;
        return *found ? take_naacl_links(reader, error) : WO_OK;
    }
    bool numbered = reader->layout == WO_LINKS_GIZA || reader->layout == WO_LINKS_NUMBERED;
    wo_text line;
    do WO_TRY(wo_lines_next(reader->lines, &line, error));
    while (numbered && line.data && wo_is_blank(line));
    reader->line = wo_lines_number(reader->lines);
    *found = line.data != NULL;
    if (!*found) return WO_OK;
    if (reader->layout == WO_LINKS_GIZA) return parse_giza(reader, line, error);
    return numbered ? parse_numbered(reader, line, error) : parse_pairs(reader, line, error);
}

wo_status wo_read_links(wo_link_reader *reader, const wo_link **links, size_t *count,
                        wo_error *error) {
    *links = NULL;
    *count = reader->links.count = reader->source.words.size = reader->target.words.size = 0;
    reader->source.length = reader->target.length = SIZE_MAX;
    reader->from_table = false;
    bool found;
    WO_TRY(read_record(reader, &found, error));
    if (!found) {
        wo_warn_of_link_statistics(reader);
        return WO_OK;
    }
    if (!WO_RESERVE(reader->links, 1) || reader->source.words.failed || reader->target.words.failed)
        return wo_no_memory(error);
    reader->links.count = wo_sort_links(reader->links.items, reader->links.count);
    /* A table's columns keep their names, whichever way round its pairs are. */
    if (reader->target_first && !reader->from_table) wo_swap_stated_sides(reader);
    if (!reader->target_first || !reader->from_table)
        WO_TRY(wo_check_link_record(reader, NULL, NULL, error));
    reader->sentences++;
    reader->statistics.sentences += reader->links.count > 0;
    reader->statistics.links += reader->links.count;
    *links = reader->links.items;
    *count = reader->links.count;
    return WO_OK;
}

wo_status wo_check_links_read(wo_link_reader *reader, size_t source_length, size_t target_length,
                              wo_error *error) {
    wo_sentence source = {.length = source_length}, target = {.length = target_length};
    return wo_check_link_record(reader, source_length == SIZE_MAX ? NULL : &source,
                                target_length == SIZE_MAX ? NULL : &target, error);
}

wo_status wo_read_batch_links(wo_link_reader *reader, wo_batch *source, const wo_batch *target,
                              wo_error *error) {
    for (size_t i = 0; i < source->count; i++) {
        const wo_sentence *sentence = &source->records[i].sentence;
        const wo_link *links;
        size_t count;
        WO_TRY(wo_read_links(reader, &links, &count, error));
        if (links) {
            WO_TRY(wo_check_link_record(reader, sentence,
                                        target ? &target->records[i].sentence : NULL, error));
        } else if (sentence->length && reader->layout == WO_LINKS_NAACL) {
            /* This format has no line for a sentence without links. */
            wo_lines_warn(reader->lines, 0,
                          "the links end with sentence %zu, so the rest of %s has none; check "
                          "that the files belong together",
                          reader->sentences, source->name);
        } else if (sentence->length) {
            return wo_fail(error, WO_BAD_INPUT,
                           "%s:%zu: the file ends after %zu sentences, but %s has more; give "
                           "files of the same length, with an empty line where there are no links",
                           wo_lines_name(reader->lines), wo_lines_number(reader->lines) + 1,
                           reader->sentences, source->name);
        }
        WO_TRY(wo_batch_set_links(source, i, links, count, error));
    }
    return WO_OK;
}
