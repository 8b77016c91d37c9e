/* Holds links to their sentences, and finds the likely cause when they do not fit. */
#include <strings.h>

#include "core/formats/link_record.h"
#include "core/formats/word.h"

/* By default GIZA cuts a sentence down to about this many words. */
enum { GIZA_MAX_WORDS = 100 };
/* A pattern in fewer links, words or sentences than this may be chance. */
enum { MIN_EVIDENCE = 3 };
/* A first word often has no link, so it takes this many sentences to show that it never has. */
enum { MIN_SENTENCES_WITHOUT_ZERO = 50 };

/* Returns the size of the character at `at` if Python's `split` splits at it, or else 0. */
static size_t space_size(const char *at) {
    const unsigned char *bytes = (const unsigned char *)at;
    if (bytes[0] == ' ' || (bytes[0] >= '\t' && bytes[0] <= '\r')) return 1;
    if (bytes[0] == 0xc2) return bytes[1] == 0xa0 || bytes[1] == 0x85 ? 2 : 0;
    if (bytes[0] < 0xe1 || bytes[0] > 0xe3 || !bytes[1] || !bytes[2]) return 0;
    unsigned code = (bytes[0] & 0xfu) << 12 | (bytes[1] & 0x3fu) << 6 | (bytes[2] & 0x3fu);
    bool space = (code >= 0x2000 && code <= 0x200a) || code == 0x2028 || code == 0x2029 ||
                 code == 0x202f || code == 0x205f || code == 0x3000 || code == 0x1680;
    return space ? 3 : 0;
}

static const char *space_name(const char *at) {
    if (*at == ' ') return "a space";
    if (*at == '\t') return "a tab";
    if (strncmp(at, "\xc2\xa0", 2) == 0) return "a no-break space (U+00A0)";
    if (strncmp(at, "\xe2\x80\xaf", 3) == 0) return "a narrow no-break space (U+202F)";
    if (strncmp(at, "\xe3\x80\x80", 3) == 0) return "an ideographic space (U+3000)";
    return "a Unicode space or line break";
}

/* Tells whether the sentence has from `min_words` to `max_words` words to an aligner that splits at
 * every kind of space. If so, `cause` says where. */
static bool spaces_explain(const wo_sentence *sentence, size_t min_words, size_t max_words,
                           wo_error *cause) {
    size_t pieces = 0, spaced_word = 0;
    const char *space = NULL;
    for (size_t i = 0; sentence && sentence->words && i < sentence->length; i++) {
        bool in_piece = false;
        for (const char *at = sentence->words[i]; *at;) {
            size_t size = space_size(at);
            pieces += !size && !in_piece;
            in_piece = !size;
            if (size && !space) {
                space = at;
                spaced_word = i;
            }
            at += size ? size : 1;
        }
    }
    if (!space || pieces < min_words || pieces > max_words) return false;
    wo_fail(cause, WO_BAD_INPUT,
            "the word '%.*s' holds %s, at which the aligner seems to have split; make the text "
            "split there too, or align it again with wordorder align",
            WO_QUOTE(wo_text_of(sentence->words[spaced_word])), space_name(space));
    return true;
}

static const char *swap_remedy(const wo_link_reader *reader) {
    return reader->target_first ? "the links look swapped: leave out --align-order target-source"
                                : "the links look swapped: pass --align-order target-source";
}

static const char OTHER_TEXT[] = "check that the files hold the same sentences, tokenised alike";

/* Aligners are often given lowercased text. Outside ASCII, words that differ in their first letter
 * alone may be that. */
static bool same_word(const char *a, const char *b) {
    if (strcasecmp(a, b) == 0 || wo_word_hash(a) == wo_word_hash(b)) return true;
    return (*a & 0xe0) == 0xc0 && (*b & 0xe0) == 0xc0 && strcasecmp(a + 2, b + 2) == 0;
}

typedef struct comparison {
    size_t differing;
    size_t unrelated; /* they start differently too, so one is no stem or lemma of the other */
    const char *stated, *found; /* the first pair that differs */
} comparison;

static comparison compare_words(const wo_stated_side *side, const wo_sentence *sentence) {
    comparison result = {0};
    const char *word = side->words.data;
    for (size_t i = 0; i < side->length && i < sentence->length; i++, word += strlen(word) + 1) {
        if (same_word(word, sentence->words[i]) || strcmp(word, "UNK") == 0) continue;
        if (!result.differing) {
            result.stated = word;
            result.found = sentence->words[i];
        }
        result.differing++;
        result.unrelated += strncasecmp(word, sentence->words[i], 2) != 0;
    }
    return result;
}

static bool can_compare(const wo_stated_side *side, const wo_sentence *sentence) {
    return side->words.size && sentence->words;
}

static bool states(const wo_stated_side *side, const wo_sentence *sentence) {
    return side->length == sentence->length &&
           (!can_compare(side, sentence) || !compare_words(side, sentence).differing);
}

static wo_status check_stated(wo_link_reader *reader, bool is_source, const wo_sentence *sentence,
                              wo_error *error) {
    const wo_stated_side *side = is_source ? &reader->source : &reader->target;
    const wo_stated_side *other = is_source ? &reader->target : &reader->source;
    const char *name = is_source ? "source" : "target";
    if (!sentence || side->length == SIZE_MAX || states(side, sentence)) return WO_OK;
    bool has_words = can_compare(side, sentence), swapped = states(other, sentence);
    comparison words = has_words ? compare_words(side, sentence) : (comparison){0};
    if (reader->layout == WO_LINKS_GIZA && side->length >= GIZA_MAX_WORDS &&
        side->length < sentence->length && !words.differing) {
        wo_lines_warn(reader->lines, reader->line,
                      "GIZA cut this %s sentence to %zu words, so the rest have no links; leave "
                      "out pairs that are so long",
                      name, side->length);
        return WO_OK;
    }
    wo_error cause;
    const char *remedy = swapped ? swap_remedy(reader) : OTHER_TEXT;
    if (side->length != sentence->length)
        return WO_BAD_RECORD(
            reader, error, "the line is for %zu %s words, but the sentence has %zu; %s",
            side->length, name, sentence->length,
            spaces_explain(sentence, side->length, side->length, &cause) ? cause.message : remedy);
    wo_fail(&cause, WO_BAD_INPUT,
            "the links are for a %s sentence with '%.*s' where the text has '%.*s'", name,
            WO_QUOTE(wo_text_of(words.stated)), WO_QUOTE(wo_text_of(words.found)));
    if (swapped || (words.unrelated == side->length && side->length >= MIN_EVIDENCE))
        return WO_BAD_RECORD(reader, error, "%s; %s", cause.message, remedy);
    wo_lines_warn(reader->lines, reader->line,
                  "%s; unless the aligner was given other forms of the same words, %s",
                  cause.message, remedy);
    return WO_OK;
}

static bool fits(wo_link link, size_t sources, size_t targets) {
    return (size_t)link.source < sources && (size_t)link.target < targets;
}

static bool fits_swapped(wo_link link, size_t sources, size_t targets) {
    return fits(link, targets, sources);
}

static const char *likely_remedy(const wo_link_reader *reader, wo_link highest, size_t sources,
                                 size_t targets) {
    const wo_link_statistics *statistics = &reader->statistics;
    if (!statistics->source_zero && !statistics->target_zero && !reader->one_based &&
        !wo_links_fix_their_base(reader) &&
        fits((wo_link){highest.source - 1, highest.target - 1}, sources, targets))
        return "the links look 1-based: pass --one-based";
    bool sides_are_stated = reader->source.length != SIZE_MAX && !reader->from_table;
    if (fits_swapped(highest, sources, targets) && !statistics->unswappable && !sides_are_stated &&
        statistics->source_ends <= statistics->target_ends + 1)
        return swap_remedy(reader);
    return OTHER_TEXT;
}

static wo_status refuse_range(const wo_link_reader *reader, wo_link highest, size_t sources,
                              size_t targets, const wo_sentence *source, const wo_sentence *target,
                              wo_error *error) {
    const wo_link *stray = &reader->links.items[reader->links.count - 1];
    while (fits(*stray, sources, targets)) stray--;
    bool in_source = (size_t)stray->source >= sources;
    unsigned base = reader->one_based || wo_links_fix_their_base(reader);
    wo_link written = wo_oriented_link(reader, *stray);
    wo_error cause;
    size_t min_words = (size_t)(in_source ? highest.source : highest.target) + 1;
    bool split = spaces_explain(in_source ? source : target, min_words, SIZE_MAX, &cause);
    const char *remedy = split ? cause.message : likely_remedy(reader, highest, sources, targets);
    return WO_BAD_RECORD(reader, error, "link %u-%u is out of range for %zu %s words; %s",
                         (unsigned)written.source + base, (unsigned)written.target + base,
                         in_source ? sources : targets, in_source ? "source" : "target", remedy);
}

wo_status wo_check_link_record(wo_link_reader *reader, const wo_sentence *source,
                               const wo_sentence *target, wo_error *error) {
    /* With its pairs swapped, a table may be meant for the other direction. */
    if (reader->from_table && reader->target_first && source && !states(&reader->source, source) &&
        states(&reader->target, source))
        wo_swap_stated_sides(reader);
    WO_TRY(check_stated(reader, true, source, error));
    WO_TRY(check_stated(reader, false, target, error));
    size_t sources = source ? source->length : reader->source.length;
    size_t targets = target ? target->length : reader->target.length;
    if (!reader->links.count || (sources == SIZE_MAX && targets == SIZE_MAX)) return WO_OK;
    wo_link highest = reader->links.items[reader->links.count - 1];
    for (size_t i = 0; i < reader->links.count; i++)
        if (reader->links.items[i].target > highest.target)
            highest.target = reader->links.items[i].target;
    if (!fits(highest, sources, targets))
        return refuse_range(reader, highest, sources, targets, source, target, error);
    if (!source) return WO_OK;
    reader->statistics.source_ends += (size_t)highest.source + 1 == sources;
    reader->statistics.target_ends += (size_t)highest.target + 1 == sources;
    reader->statistics.unswappable |= !fits_swapped(highest, sources, targets);
    return WO_OK;
}

void wo_warn_of_link_statistics(const wo_link_reader *reader) {
    const wo_link_statistics *statistics = &reader->statistics;
    if (reader->layout == WO_LINKS_GIZA) return;
    bool never_zero =
        !reader->one_based && reader->layout != WO_LINKS_NAACL && !statistics->source_zero;
    if (never_zero && !statistics->target_zero && statistics->links >= MIN_EVIDENCE)
        wo_lines_warn(reader->lines, 0,
                      "no link has a 0 on either side, so the links seem to count from 1; if they "
                      "do, pass --one-based");
    else if (never_zero && statistics->sentences >= MIN_SENTENCES_WITHOUT_ZERO)
        wo_lines_warn(reader->lines, 0,
                      "no sentence has a link for its first source word; check that source "
                      "positions count from 0, in the text that the aligner was given");
    else if (!statistics->unswappable && statistics->target_ends >= MIN_EVIDENCE &&
             statistics->target_ends > 2 * statistics->source_ends &&
             3 * statistics->target_ends >= statistics->sentences)
        wo_lines_warn(reader->lines, 0,
                      "the target positions end at the source's last word in %zu sentences, and "
                      "the source positions in %zu; %s",
                      statistics->target_ends, statistics->source_ends, swap_remedy(reader));
}
