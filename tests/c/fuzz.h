/* A bounded, seeded fuzzer. A target is a function that must survive any bytes; the sanitizers
 * catch what it does wrong. FUZZ_RUNS in the environment sets a longer run. */
#pragma once

#include "check.h"
#include "core/base/buffer.h"
#include "core/base/random.h"

/* Returns whether the parser accepted the input. */
typedef bool (*fuzz_target)(wo_text input);

static inline void fuzz_splice(wo_buffer *input, size_t at, size_t cut, wo_text added) {
    wo_buffer result = {0};
    wo_put(&result, input->data, at);
    wo_put_text(&result, added);
    wo_put(&result, input->data + at + cut, input->size - at - cut);
    wo_buffer_free(input);
    *input = result;
}

static inline void fuzz_mutate(wo_buffer *input, uint64_t *random) {
    static const char *const pieces[] = {
        "\n",  "\n\n", "\t",         " ",           "|",    " ||| ",   "-", ".",
        "_",   "#",    "0",          "1",           "7",    "=",       ":", "\r",
        "nan", "1e99", "2147483647", "99999999999", "\xff", "\xe3\x80"};
    size_t at = wo_random(random) % (input->size + 1), left = input->size - at;
    size_t span = wo_random(random) % ((left < 24 ? left : 24) + 1);
    wo_text piece = wo_text_of(pieces[wo_random(random) % (sizeof pieces / sizeof *pieces)]);
    char byte = (char)wo_random(random);
    switch (wo_random(random) % 8) {
    case 0:
        input->size = at;
        break;
    case 1:
        fuzz_splice(input, at, span, wo_text_of(""));
        break;
    case 2:
        fuzz_splice(input, at, 0, (wo_text){input->data + at, span});
        break;
    case 3:
        fuzz_splice(input, at, left > 0, (wo_text){&byte, 1});
        break;
    case 4:
        fuzz_splice(input, at, 0, piece);
        break;
    default:
        fuzz_splice(input, at, left > 0, piece);
    }
}

/* `sample` must be accepted, and at least one mutation of it refused. */
static inline void fuzz(fuzz_target target, wo_text sample, size_t runs) {
    if (getenv("FUZZ_RUNS")) runs = strtoul(getenv("FUZZ_RUNS"), NULL, 10);
    CHECK(target(sample));
    uint64_t random = 1;
    size_t refused = 0;
    for (size_t run = 0; run < runs; run++) {
        wo_buffer input = {0};
        wo_put_text(&input, sample);
        for (size_t edits = 1 + wo_random(&random) % 3; edits; edits--)
            fuzz_mutate(&input, &random);
        refused += !target((wo_text){input.data, input.size});
        wo_buffer_free(&input);
    }
    CHECK(refused > 0);
}
