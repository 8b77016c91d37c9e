#include "core/formats/corpus.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/hash.h"
#include "core/formats/sentence.h"

enum { WORDS, TAGS, CLASSES, RELATIONS, COLUMNS };

typedef struct short_link {
    uint16_t source, target;
} short_link;

typedef struct entry {
    const uint32_t *columns[COLUMNS]; /* NULL where the sentence has none */
    const uint16_t *heads;
    const short_link *links;
    uint32_t length, link_count;
} entry;

struct wo_corpus {
    WO_ARRAY(entry) entries;
    wo_vocab vocabs[COLUMNS];
    wo_arena arena;
    unsigned annotations;
    bool annotations_fixed; /* the first sentence with words fixes the annotations */
    size_t skipped;
    bool borrows; /* whether the sentences and vocabularies are another corpus's */
};

wo_corpus *wo_corpus_new(unsigned usable) {
    wo_corpus *corpus = calloc(1, sizeof *corpus);
    if (corpus) corpus->annotations = usable;
    return corpus;
}

void wo_corpus_free(wo_corpus *corpus) {
    if (!corpus) return;
    for (size_t c = 0; !corpus->borrows && c < COLUMNS; c++) wo_vocab_free(&corpus->vocabs[c]);
    wo_arena_free(&corpus->arena);
    free(corpus->entries.items);
    free(corpus);
}

static const uint32_t *intern(wo_corpus *corpus, size_t column, const char *const *strings,
                              size_t length) {
    uint32_t *ids = strings ? WO_TAKE(&corpus->arena, uint32_t, length) : NULL;
    for (size_t i = 0; ids && i < length; i++) {
        ids[i] = wo_vocab_add(&corpus->vocabs[column], wo_text_of(strings[i]));
        corpus->arena.failed |= ids[i] == WO_ABSENT;
    }
    return ids;
}

static wo_status check_record(wo_corpus *corpus, const wo_record *record, wo_error *error) {
    const wo_sentence *sentence = &record->sentence;
    WO_TRY(wo_check_length(sentence->length, error));
    for (size_t i = 0; i < record->link_count; i++)
        if (record->links[i].target > UINT16_MAX)
            return wo_fail(error, WO_OVER_LIMIT,
                           "a link's target position is over the limit of %d; mend the links",
                           UINT16_MAX);
    unsigned present = wo_sentence_annotations(sentence);
    if (!corpus->annotations_fixed) corpus->annotations &= present;
    corpus->annotations_fixed |= sentence->length > 0;
    unsigned missing = corpus->annotations & ~present;
    if (!missing) return WO_OK;
    return wo_fail(error, WO_BAD_INPUT,
                   "this sentence has no %s, unlike those before it; mend it, or train a btg or "
                   "edges model with --use %s",
                   missing & WO_TAGS ? "tags" : "tree", missing & WO_TAGS ? "words" : "tags");
}

static bool add_record(wo_corpus *corpus, const wo_record *record) {
    const wo_sentence *sentence = &record->sentence;
    size_t length = sentence->length;
    uint16_t *heads = sentence->heads ? WO_TAKE(&corpus->arena, uint16_t, length) : NULL;
    short_link *links = WO_TAKE(&corpus->arena, short_link, record->link_count);
    entry added = {{intern(corpus, WORDS, sentence->words, length),
                    intern(corpus, TAGS, sentence->tags, length),
                    intern(corpus, CLASSES, sentence->classes, length),
                    intern(corpus, RELATIONS, sentence->relations, length)},
                   heads,
                   links,
                   (uint32_t)length,
                   (uint32_t)record->link_count};
    if (corpus->arena.failed) return false;
    for (size_t i = 0; heads && i < length; i++) heads[i] = (uint16_t)sentence->heads[i];
    for (size_t i = 0; i < record->link_count; i++)
        links[i] =
            (short_link){(uint16_t)record->links[i].source, (uint16_t)record->links[i].target};
    return WO_PUSH(corpus->entries, added);
}

wo_status wo_corpus_add(wo_corpus *corpus, const wo_batch *batch, bool skip_over_limit,
                        wo_error *error) {
    for (size_t i = 0; i < batch->count; i++) {
        wo_status status = check_record(corpus, &batch->records[i], error);
        bool skip = status == WO_OVER_LIMIT && skip_over_limit;
        if (status && !skip) return wo_batch_locate(batch, i, status, error);
        corpus->skipped += skip;
        if (!add_record(corpus, skip ? &(wo_record){0} : &batch->records[i]))
            return wo_no_memory(error);
    }
    return WO_OK;
}

wo_corpus *wo_corpus_split(const wo_corpus *corpus, size_t count, wo_batch *held_back) {
    wo_corpus *rest = malloc(sizeof *rest);
    if (!rest) return NULL;
    *rest = (wo_corpus){
        .annotations = wo_corpus_annotations(corpus), .annotations_fixed = true, .borrows = true};
    memcpy(rest->vocabs, corpus->vocabs, sizeof rest->vocabs);
    /* The choice is by a hash, since a regular stride could fall in step with a corpus's parts. */
    for (size_t index = 0, left = wo_corpus_size(corpus); left; index++, left--) {
        bool held = wo_hash_pair(0, index) % left < count;
        count -= held;
        wo_record record;
        if (held ? wo_corpus_get(corpus, index, &held_back->arena, &record) &&
                       !wo_batch_append(held_back, record, NULL)
                 : WO_PUSH(rest->entries, corpus->entries.items[index]))
            continue;
        wo_corpus_free(rest);
        return NULL;
    }
    return rest;
}

size_t wo_corpus_size(const wo_corpus *corpus) { return corpus->entries.count; }

size_t wo_corpus_word_count(const wo_corpus *corpus) {
    size_t count = 0;
    for (size_t i = 0; i < corpus->entries.count; i++) count += corpus->entries.items[i].length;
    return count;
}

size_t wo_corpus_skipped(const wo_corpus *corpus) { return corpus->skipped; }

unsigned wo_corpus_annotations(const wo_corpus *corpus) {
    return corpus->annotations_fixed ? corpus->annotations : 0;
}

static const char *const *look_up_strings(const wo_corpus *corpus, const entry *stored,
                                          size_t column, wo_arena *arena) {
    const uint32_t *ids = stored->columns[column];
    const char **strings = ids ? WO_TAKE(arena, const char *, stored->length) : NULL;
    for (size_t i = 0; strings && i < stored->length; i++)
        strings[i] = corpus->vocabs[column].strings[ids[i]];
    return strings;
}

bool wo_corpus_get(const wo_corpus *corpus, size_t index, wo_arena *arena, wo_record *record) {
    const entry *stored = &corpus->entries.items[index];
    int32_t *heads = stored->heads ? WO_TAKE(arena, int32_t, stored->length) : NULL;
    wo_link *links = WO_TAKE(arena, wo_link, stored->link_count);
    *record =
        (wo_record){.sentence = {.length = stored->length,
                                 .words = look_up_strings(corpus, stored, WORDS, arena),
                                 .tags = look_up_strings(corpus, stored, TAGS, arena),
                                 .classes = look_up_strings(corpus, stored, CLASSES, arena),
                                 .relations = look_up_strings(corpus, stored, RELATIONS, arena),
                                 .heads = heads},
                    .links = links,
                    .link_count = stored->link_count};
    if (arena->failed) return false;
    for (size_t i = 0; heads && i < stored->length; i++) heads[i] = stored->heads[i];
    for (size_t i = 0; i < stored->link_count; i++)
        links[i] = (wo_link){stored->links[i].source, stored->links[i].target};
    return true;
}

const wo_vocab *wo_corpus_words(const wo_corpus *corpus) { return &corpus->vocabs[WORDS]; }

const wo_vocab *wo_corpus_tags(const wo_corpus *corpus) { return &corpus->vocabs[TAGS]; }

const uint32_t *wo_corpus_word_ids(const wo_corpus *corpus, size_t index, size_t *length) {
    *length = corpus->entries.items[index].length;
    return corpus->entries.items[index].columns[WORDS];
}
