#include "core/model/profile.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/lowercase.h"
#include "core/formats/word.h"

/* The commonest words are much the same in every domain, and they keep a model's file small. */
enum { COMMON_WORDS = 1000 };
/* A text is lowercased if it has this many words without capitals for each that has one. */
enum { LOWERCASE_MAJORITY = 100 };

bool wo_is_lexical(const char *token) {
    /* A token that starts with & is a Moses escape. */
    if (*token == '&') return false;
    for (const unsigned char *at = (const unsigned char *)token; *at; at++) {
        /* Most of the punctuation outside ASCII starts with one of these bytes. */
        bool mark = *at == 0xc2 || *at == 0xe2 || (*at == 0xe3 && at[1] == 0x80) ||
                    (*at == 0xef && at[1] == 0xbc);
        if ((*at >= 0xc0 && !mark) || (unsigned)((*at | 0x20) - 'a') < 26) return true;
    }
    return false;
}

static bool has_attached_mark(const char *token, bool ends_sentence) {
    /* These are the marks of Chinese and Japanese, of Arabic, and of Devanagari. */
    static const char *const MARKS[] = {"。", "、", "，", "？", "！", "،", "؟", "।"};
    size_t size = strlen(token);
    if (size < 3) return false;
    char last = token[size - 1];
    /* A full stop may end an abbreviation, which a tokeniser leaves whole. */
    bool attached = last == ',' || last == '?' || last == '!' ||
                    (ends_sentence && strchr(token, '.') == token + size - 1);
    for (size_t i = 0; last & 0x80 && !attached && i < sizeof MARKS / sizeof *MARKS; i++) {
        size_t mark = strlen(MARKS[i]);
        attached = size > mark && memcmp(token + size - mark, MARKS[i], mark) == 0;
    }
    return attached && wo_is_lexical(token);
}

bool wo_looks_untokenised(const wo_sentence *sentence) {
    for (size_t i = 0; i < sentence->length; i++)
        if (has_attached_mark(sentence->words[i], i + 1 == sentence->length)) return true;
    return false;
}

typedef struct counted {
    const char *string;
    size_t count;
} counted;

/* A tally's strings belong to the corpus. */
typedef struct tally {
    WO_ARRAY(counted) entries;
    wo_map places;
    bool failed;
} tally;

static void count_string(tally *counts, const char *string, size_t times) {
    size_t next = counts->entries.count;
    uint32_t *place = WO_RESERVE(counts->entries, 1)
                          ? wo_map_insert(&counts->places, wo_word_hash(string), (uint32_t)next)
                          : NULL;
    counts->failed |= !place;
    if (!place) return;
    if (*place == next) counts->entries.items[counts->entries.count++] = (counted){string, 0};
    counts->entries.items[*place].count += times;
}

static int commonest_first(const void *left, const void *right) {
    const counted *a = left, *b = right;
    return a->count == b->count ? strcmp(a->string, b->string) : a->count < b->count ? 1 : -1;
}

/* Writes the commonest strings, and frees the tally. The strings that were seen once stand for
 * those that more text would bring, as in Good-Turing estimation. */
static void store_inventory(wo_buffer *out, tally *counts, size_t limit) {
    if (counts->entries.count)
        qsort(counts->entries.items, counts->entries.count, sizeof(counted), commonest_first);
    wo_buffer strings = {0};
    size_t total = 0, unknown = 0;
    for (size_t i = 0; i < counts->entries.count; i++) {
        counted entry = counts->entries.items[i];
        if (i < limit) wo_put(&strings, entry.string, strlen(entry.string) + 1);
        if (i >= limit || entry.count == 1) unknown += entry.count;
        total += entry.count;
    }
    wo_store_f64(out, total ? (double)unknown / (double)total : 1);
    wo_store_array(out, strings.data, strings.size, 1);
    out->failed |= strings.failed || counts->failed;
    wo_buffer_free(&strings);
    wo_map_free(&counts->places);
    free(counts->entries.items);
}

/* Tells whether the words are lowercased. If so, it lists those that keep their capitals because
 * they never occur without them. */
static bool find_case(const tally *words, tally *unfolded) {
    wo_arena arena = {0};
    size_t cased = 0, capitalised = 0;
    for (size_t i = 0; i < words->entries.count; i++) {
        counted word = words->entries.items[i];
        wo_arena_reset(&arena);
        const char *lowered = wo_lowercase(word.string, &arena);
        unfolded->failed |= arena.failed;
        cased += wo_has_cased_letter(word.string);
        capitalised += lowered != word.string;
        if (wo_map_get(&words->places, wo_word_hash(lowered)) == WO_ABSENT)
            count_string(unfolded, word.string, word.count);
    }
    wo_arena_free(&arena);
    bool lowercased = cased && capitalised * LOWERCASE_MAJORITY <= cased;
    if (!lowercased) unfolded->entries.count = 0;
    return lowercased;
}

static void count_words(const wo_corpus *corpus, tally *words) {
    const wo_vocab *vocab = wo_corpus_words(corpus);
    size_t *counts = calloc(vocab->count + 1, sizeof *counts);
    words->failed |= !counts;
    for (size_t index = 0, length; counts && index < wo_corpus_size(corpus); index++) {
        const uint32_t *ids = wo_corpus_word_ids(corpus, index, &length);
        for (size_t i = 0; i < length; i++) counts[ids[i]]++;
    }
    for (size_t id = 0; counts && id < vocab->count; id++)
        if (wo_is_lexical(vocab->strings[id])) count_string(words, vocab->strings[id], counts[id]);
    free(counts);
}

/* Counts the tags and relations, and returns the share of sentences that look untokenised. */
static double survey_sentences(const wo_corpus *corpus, unsigned needs, tally *tags,
                               tally *relations) {
    wo_arena arena = {0};
    size_t sentences = 0, untokenised = 0;
    for (size_t index = 0; index < wo_corpus_size(corpus); index++) {
        wo_record record;
        wo_arena_reset(&arena);
        tags->failed |= !wo_corpus_get(corpus, index, &arena, &record);
        if (tags->failed) break;
        const wo_sentence *sentence = &record.sentence;
        sentences += sentence->length > 0;
        untokenised += wo_looks_untokenised(sentence);
        for (size_t i = 0; i < sentence->length; i++) {
            if (needs & WO_TAGS) count_string(tags, sentence->tags[i], 1);
            if (needs & WO_TREE) count_string(relations, sentence->relations[i], 1);
        }
    }
    wo_arena_free(&arena);
    return sentences ? (double)untokenised / (double)sentences : 0;
}

void wo_store_profile(wo_buffer *out, const wo_corpus *corpus, unsigned needs,
                      wo_tag_column tag_column) {
    tally tallies[WO_INVENTORIES] = {0};
    count_words(corpus, &tallies[WO_COMMON_WORDS]);
    wo_store_u64(out, tag_column);
    wo_store_u64(out, find_case(&tallies[WO_COMMON_WORDS], &tallies[WO_UNFOLDED_WORDS]));
    wo_store_f64(out, survey_sentences(corpus, needs & wo_corpus_annotations(corpus),
                                       &tallies[WO_KNOWN_TAGS], &tallies[WO_KNOWN_RELATIONS]));
    for (size_t kind = 0; kind < WO_INVENTORIES; kind++)
        store_inventory(out, &tallies[kind], kind == WO_COMMON_WORDS ? COMMON_WORDS : SIZE_MAX);
}

static double load_share(wo_cursor *in) {
    double share = wo_load_f64(in);
    in->failed |= !(share >= 0 && share <= 1);
    return share;
}

wo_status wo_load_profile(wo_cursor *in, wo_profile *profile, wo_error *error) {
    uint64_t tag_column = wo_load_u64(in), lowercased = wo_load_u64(in);
    in->failed |= tag_column > WO_XPOS || lowercased > 1;
    profile->tag_column = (wo_tag_column)tag_column;
    profile->lowercased = lowercased;
    profile->untokenised_share = load_share(in);
    for (size_t kind = 0; kind < WO_INVENTORIES; kind++) {
        wo_inventory *inventory = &profile->inventories[kind];
        wo_text *strings = &inventory->strings;
        inventory->unknown_share = load_share(in);
        strings->data = wo_load_array(in, &strings->size, 1);
        in->failed |= strings->size && strings->data[strings->size - 1];
        for (size_t at = 0; !in->failed && at < strings->size; at += strlen(strings->data + at) + 1)
            if (!wo_map_insert(&inventory->hashes, wo_word_hash(strings->data + at), 0))
                return wo_no_memory(error);
    }
    return WO_OK;
}

void wo_profile_free(wo_profile *profile) {
    for (size_t kind = 0; kind < WO_INVENTORIES; kind++)
        wo_map_free(&profile->inventories[kind].hashes);
}

bool wo_inventory_has(const wo_inventory *inventory, const char *string) {
    return inventory->hashes.count &&
           wo_map_get(&inventory->hashes, wo_word_hash(string)) != WO_ABSENT;
}

const char *wo_look_up_form(const wo_profile *profile, const char *word, wo_arena *arena) {
    if (!profile->lowercased) return word;
    const char *lowered = wo_lowercase(word, arena);
    bool kept = lowered == word || wo_inventory_has(&profile->inventories[WO_UNFOLDED_WORDS], word);
    return kept ? word : lowered;
}

wo_sentence wo_look_up_sentence(const wo_profile *profile, const wo_sentence *sentence,
                                wo_arena *arena) {
    wo_sentence folded = *sentence;
    const char **words =
        profile->lowercased ? WO_TAKE(arena, const char *, sentence->length) : NULL;
    if (!words) return folded;
    for (size_t i = 0; i < sentence->length; i++)
        words[i] = wo_look_up_form(profile, sentence->words[i], arena);
    folded.words = words;
    return folded;
}

wo_status wo_look_up_batch(const wo_profile *profile, const wo_batch *batch, wo_batch *folded,
                           wo_error *error) {
    for (size_t i = 0; i < batch->count; i++) {
        wo_record record = batch->records[i];
        record.sentence = wo_look_up_sentence(profile, &record.sentence, &folded->arena);
        WO_TRY(wo_batch_append(folded, record, error));
    }
    return WO_OK;
}
