#include "core/base/vocab.h"

#include <stdlib.h>

#include "core/base/array.h"
#include "core/base/hash.h"

uint32_t wo_vocab_add(wo_vocab *vocab, wo_text string) {
    uint64_t hash = wo_hash_text(string);
    uint32_t id = wo_map_get(&vocab->ids, hash);
    if (id != WO_ABSENT) return id;
    if (vocab->count == vocab->capacity &&
        !wo_grow(&vocab->strings, &vocab->capacity, vocab->count + 1, sizeof *vocab->strings))
        return WO_ABSENT;
    id = (uint32_t)vocab->count;
    vocab->strings[id] = wo_arena_string(&vocab->arena, string);
    if (!vocab->strings[id] || !wo_map_insert(&vocab->ids, hash, id)) return WO_ABSENT;
    vocab->count++;
    return id;
}

void wo_vocab_free(wo_vocab *vocab) {
    free(vocab->strings);
    wo_map_free(&vocab->ids);
    wo_arena_free(&vocab->arena);
    *vocab = (wo_vocab){0};
}
