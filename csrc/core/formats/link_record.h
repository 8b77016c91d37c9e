/* What the files of the link reader share. */
#pragma once

#include "core/base/array.h"
#include "core/base/buffer.h"
#include "core/formats/link_reader.h"
#include "core/formats/naacl.h"

/* The first line that is not blank decides how a file lays out its sentences. */
typedef enum wo_link_layout {
    WO_LINKS_UNKNOWN,
    WO_LINKS_LINES,    /* a line for each sentence */
    WO_LINKS_NUMBERED, /* the same after a number, as SimAlign writes them */
    WO_LINKS_GIZA,
    WO_LINKS_NAACL
} wo_link_layout;

/* What a record says of one of its two sentences. */
typedef struct wo_stated_side {
    size_t length;   /* SIZE_MAX if it is not stated */
    wo_buffer words; /* each with a NUL after it; empty if they are not stated */
} wo_stated_side;

/* Counts of the sentences with links so far. They show faults that no one sentence can. */
typedef struct wo_link_statistics {
    size_t sentences, links;
    bool source_zero, target_zero; /* a link has had position 0 on that side */
    size_t source_ends;            /* the highest source position was the source's last word */
    size_t target_ends;            /* the highest target position was the source's last word */
    bool unswappable;              /* some links would not fit with their sides swapped */
} wo_link_statistics;

struct wo_link_reader {
    wo_lines *lines;
    bool one_based, target_first;
    wo_link_layout layout;
    size_t sentences;
    int64_t next_number; /* that the next numbered record should have */
    wo_naacl_links naacl;
    wo_link_statistics statistics;

    /* The rest is the record last read. */
    size_t line;
    WO_ARRAY(wo_link) links;
    wo_stated_side source, target;
    bool from_table;
};

/* Sets a message that starts with the place of the record last read, and evaluates to
 * WO_BAD_INPUT. */
#define WO_BAD_RECORD(reader, error, ...)                                                          \
    (wo_fail(error, WO_BAD_INPUT, __VA_ARGS__),                                                    \
     wo_locate(error, WO_BAD_INPUT, "%s:%zu", wo_lines_name((reader)->lines), (reader)->line))

/* Tells whether the format itself fixes where positions count from. */
static inline bool wo_links_fix_their_base(const wo_link_reader *reader) {
    return reader->layout == WO_LINKS_GIZA || reader->layout == WO_LINKS_NAACL;
}

static inline wo_link wo_oriented_link(const wo_link_reader *reader, wo_link pair) {
    return reader->target_first ? (wo_link){pair.target, pair.source} : pair;
}

static inline void wo_swap_stated_sides(wo_link_reader *reader) {
    wo_stated_side source = reader->source;
    reader->source = reader->target;
    reader->target = source;
}

/* Refuses the record last read if it does not fit its sentences. Either may be NULL for unknown,
 * and one whose `words` are NULL has only a length. */
wo_status wo_check_link_record(wo_link_reader *reader, const wo_sentence *source,
                               const wo_sentence *target, wo_error *error);
/* Warns if the file, now read to its end, looks 1-based or swapped. */
void wo_warn_of_link_statistics(const wo_link_reader *reader);
