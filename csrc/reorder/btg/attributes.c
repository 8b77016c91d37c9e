#include "reorder/btg/attributes.h"

#include "core/base/hash.h"
#include "core/classes/classes.h"
#include "core/formats/word.h"

/* Three bytes are a short suffix, or one character of Chinese or Japanese. */
enum { SUFFIX_BYTES = 3, MAX_HEAD_DISTANCE = 6 };

/* Tells whether a byte may end a character that has two spellings (see formats/word.h). */
static bool may_be_escaped(const char *word, size_t at) {
    switch (word[at]) {
    case ';':
    case '&':
    case '|':
    case '<':
    case '>':
    case '[':
    case ']':
    case '\'':
    case '"':
    case ' ':
        return true;
    default:
        return word[at] == '\xa0' && at && word[at - 1] == '\xc2';
    }
}

static uint64_t suffix_of(const char *word) {
    uint64_t suffix = 0;
    size_t left = strlen(word);
    for (size_t taken = 0; taken < SUFFIX_BYTES && left > 0; taken++) {
        left--;
        if (may_be_escaped(word, left)) break;
        suffix = suffix << 8 | (unsigned char)word[left];
    }
    return suffix;
}

static uint64_t head_offset_of(const wo_sentence *sentence, size_t word) {
    int32_t head = sentence->heads[word], offset = head ? head - 1 - (int32_t)word : 0;
    if (abs(offset) > MAX_HEAD_DISTANCE)
        offset = offset > 0 ? MAX_HEAD_DISTANCE : -MAX_HEAD_DISTANCE;
    return (uint64_t)(offset + MAX_HEAD_DISTANCE);
}

WO_INLINE void prefetch_entry(const wo_map *map, uint64_t key) {
    if (map->capacity) __builtin_prefetch(&map->slots[key & (map->capacity - 1)]);
}

/* The tables are too large for the cache, so each loop asks for the entries that the next reads. */
btg_keys *wo_btg_attribute_keys(const btg_network *network, const wo_sentence *sentence,
                                wo_arena *arena) {
    btg_keys *all = WO_TAKE(arena, btg_keys, sentence->length);
    for (size_t word = 0; all && word < sentence->length; word++) {
        uint64_t *keys = all[word].of;
        keys[BTG_FORM] = wo_word_hash(sentence->words[word]);
        prefetch_entry(&network->classes, keys[BTG_FORM]);
        keys[BTG_SUFFIX] = suffix_of(sentence->words[word]);
        keys[BTG_TAG] = network->needs & WO_TAGS ? wo_word_hash(sentence->tags[word]) : 0;
        if (network->needs & WO_TREE) {
            keys[BTG_RELATION] = wo_word_hash(sentence->relations[word]);
            keys[BTG_HEAD_OFFSET] = head_offset_of(sentence, word);
        }
    }
    for (size_t word = 0; all && word < sentence->length; word++) {
        uint64_t *keys = all[word].of;
        keys[BTG_CLASS] = wo_class_of(&network->classes, keys[BTG_FORM]);
        for (size_t a = 0; a < btg_attribute_count(network->needs); a++) {
            keys[a] = wo_hash_pair(a + 1, keys[a]);
            prefetch_entry(&network->vocabulary, keys[a]);
        }
    }
    return all;
}

WO_INLINE void prefetch_embedding(const btg_network *network, uint32_t row) {
    enum { FLOATS_IN_LINE = 16 };
    for (int c = 0; row != WO_ABSENT && c < BTG_WIDTH; c += FLOATS_IN_LINE)
        __builtin_prefetch(&network->embeddings[row][c]);
}

btg_word *wo_btg_words(const btg_network *network, const wo_sentence *sentence, wo_arena *arena) {
    btg_word *words = WO_TAKE(arena, btg_word, sentence->length + 2);
    const btg_keys *keys = wo_btg_attribute_keys(network, sentence, arena);
    if (!words || !keys) return NULL;
    for (size_t a = 0; a < BTG_ATTRIBUTES; a++)
        words[0].rows[a] = words[sentence->length + 1].rows[a] = WO_ABSENT - 1;
    words++;
    size_t count = btg_attribute_count(network->needs);
    for (size_t i = 0; i < sentence->length; i++) {
        for (size_t a = 0; a < BTG_ATTRIBUTES; a++)
            words[i].rows[a] =
                a < count ? wo_map_get(&network->vocabulary, keys[i].of[a]) : WO_ABSENT;
        prefetch_embedding(network, words[i].rows[BTG_FORM]);
        prefetch_embedding(network, words[i].rows[BTG_SUFFIX]);
    }
    return words;
}
