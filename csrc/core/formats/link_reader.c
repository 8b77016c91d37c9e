#include "core/formats/link_reader.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/formats/links.h"

struct wo_link_reader {
    wo_lines *lines;
    bool one_based, target_first;
    bool seen_zero; /* then the file cannot be 1-based */
    size_t sentences;
    wo_link lengths; /* as Lader's prefix states them, or -1 */
    WO_ARRAY(wo_link) links;
};

wo_link_reader *wo_link_reader_new(wo_lines *lines, bool one_based, bool target_first) {
    wo_link_reader *reader = malloc(sizeof *reader);
    if (reader)
        *reader =
            (wo_link_reader){.lines = lines, .one_based = one_based, .target_first = target_first};
    return reader;
}

void wo_link_reader_free(wo_link_reader *reader) {
    if (reader) free(reader->links.items);
    free(reader);
}

static wo_link oriented(const wo_link_reader *reader, wo_link pair) {
    return reader->target_first ? (wo_link){pair.target, pair.source} : pair;
}

static wo_status add_link(wo_link_reader *reader, wo_link pair, wo_error *error) {
    reader->seen_zero |= !pair.source || !pair.target;
    return WO_PUSH(reader->links, oriented(reader, pair)) ? WO_OK : wo_no_memory(error);
}

static wo_status parse_pairs(wo_link_reader *reader, wo_text line, wo_error *error) {
    wo_text rest = line, item, bars;
    wo_link pair;
    if (wo_next_item(&rest, &item) && wo_next_item(&rest, &bars) && wo_text_is(bars, "|||") &&
        wo_parse_link(item, &pair)) {
        reader->lengths = oriented(reader, pair);
        line = rest;
    }
    while (wo_next_item(&line, &item)) {
        if (!wo_parse_link(item, &pair))
            return WO_BAD_LINE(reader->lines, error,
                               "'%.*s' is not a link; write source-target pairs, such as 0-1 2-0",
                               WO_QUOTE(item));
        if (reader->one_based) {
            if (pair.source == 0 || pair.target == 0)
                return WO_BAD_LINE(reader->lines, error,
                                   "link '%.*s' counts from 0; leave out --one-based",
                                   WO_QUOTE(item));
            pair.source--;
            pair.target--;
        }
        WO_TRY(add_link(reader, pair, error));
    }
    return WO_OK;
}

/* After the comment come the target's words, then `NULL ({ 3 }) word ({ 1 2 }) ...`. */
static wo_status parse_giza(wo_link_reader *reader, wo_error *error) {
    wo_text line, item;
    WO_TRY(wo_lines_next(reader->lines, &line, error));
    WO_TRY(wo_lines_next(reader->lines, &line, error));
    bool valid = line.data && wo_text_starts(line, "NULL");
    for (int32_t source = -1, target; valid && wo_next_token(&line, &item); source++) {
        valid = wo_next_token(&line, &item) && wo_text_is(item, "({");
        while (wo_next_token(&line, &item) && wo_parse_index(item, &target) && target > 0)
            if (source >= 0) WO_TRY(add_link(reader, (wo_link){source, target - 1}, error));
        valid &= wo_text_is(item, "})");
    }
    if (valid) return WO_OK;
    return WO_BAD_LINE(reader->lines, error,
                       "this GIZA A3 record is cut or malformed; its third line should read "
                       "NULL ({ }) word ({ 1 2 }) and so on");
}

wo_status wo_read_links(wo_link_reader *reader, const wo_link **links, size_t *count,
                        wo_error *error) {
    wo_text line;
    *links = NULL;
    *count = reader->links.count = 0;
    reader->lengths = (wo_link){-1, -1};
    WO_TRY(wo_lines_next(reader->lines, &line, error));
    if (!line.data) return WO_OK;
    if (!WO_RESERVE(reader->links, 1)) return wo_no_memory(error);
    WO_TRY(wo_text_starts(line, "# Sentence pair") ? parse_giza(reader, error)
                                                   : parse_pairs(reader, line, error));
    reader->sentences++;
    *links = reader->links.items;
    *count = reader->links.count = wo_sort_links(reader->links.items, reader->links.count);
    return WO_OK;
}

static const char *likely_remedy(const wo_link_reader *reader, wo_link highest,
                                 size_t source_length, size_t target_length) {
    size_t source = (size_t)highest.source, target = (size_t)highest.target;
    if (!reader->seen_zero && !reader->one_based && source <= source_length &&
        target <= target_length)
        return "the links look 1-based: pass --one-based";
    if (target < source_length && source < target_length)
        return reader->target_first
                   ? "the links look swapped: leave out --align-order target-source"
                   : "the links look swapped: pass --align-order target-source";
    return "check that the files hold the same sentences, tokenised alike";
}

wo_status wo_check_links_read(const wo_link_reader *reader, size_t source_length,
                              size_t target_length, wo_error *error) {
    if (reader->lengths.source >= 0 && source_length != SIZE_MAX &&
        (size_t)reader->lengths.source != source_length)
        return WO_BAD_LINE(reader->lines, error,
                           "the line is for %d source words, but the sentence has %zu; check "
                           "that the files match, and --align-order",
                           reader->lengths.source, source_length);
    wo_link highest = {0, 0};
    const wo_link *stray = NULL;
    for (size_t i = 0; i < reader->links.count; i++) {
        const wo_link *link = &reader->links.items[i];
        if (link->source > highest.source) highest.source = link->source;
        if (link->target > highest.target) highest.target = link->target;
        if ((size_t)link->source >= source_length || (size_t)link->target >= target_length)
            stray = link;
    }
    if (!stray) return WO_OK;
    bool in_source = (size_t)stray->source >= source_length;
    wo_link written = oriented(reader, *stray);
    return WO_BAD_LINE(reader->lines, error, "link %u-%u is out of range for %zu %s words; %s",
                       (unsigned)written.source + reader->one_based,
                       (unsigned)written.target + reader->one_based,
                       in_source ? source_length : target_length, in_source ? "source" : "target",
                       likely_remedy(reader, highest, source_length, target_length));
}

wo_status wo_read_batch_links(wo_link_reader *reader, wo_batch *source, const wo_batch *target,
                              wo_error *error) {
    for (size_t i = 0; i < source->count; i++) {
        const wo_link *links;
        size_t count;
        WO_TRY(wo_read_links(reader, &links, &count, error));
        if (!links)
            return wo_fail(error, WO_BAD_INPUT,
                           "%s:%zu: the file ends after %zu sentences, but %s has more; give "
                           "files of the same length, with an empty line where there are no links",
                           wo_lines_name(reader->lines), wo_lines_number(reader->lines) + 1,
                           reader->sentences, source->name);
        WO_TRY(wo_check_links_read(reader, source->records[i].sentence.length,
                                   target ? target->records[i].sentence.length : SIZE_MAX, error));
        WO_TRY(wo_batch_set_links(source, i, links, count, error));
    }
    return WO_OK;
}
