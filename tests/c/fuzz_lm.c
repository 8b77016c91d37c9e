/* The ARPA reader and the stored form of a language model, each followed by scoring. */
#include "fuzz.h"
#include "lm/fragment.h"

/* `<s> a b c` has no suffix `a b c`, as after pruning. */
static const char ARPA[] = "\\data\\\nngram 1=6\nngram 2=4\nngram 3=2\nngram 4=1\n\n\\1-grams:\n"
                           "-2\t<unk>\n-99\t<s>\t-0.5\n-1\t</s>\n-0.7\ta\t-0.3\n-0.8\tb\t-0.2\n"
                           "-0.9\tc\t-0.1\n\n\\2-grams:\n-0.2\t<s> a\t-0.4\n-0.3\ta b\t-0.15\n"
                           "-0.4\tb a\t-0.25\n-0.5\tc </s>\n\n\\3-grams:\n-0.1\t<s> a b\t-0.6\n"
                           "-0.15\tb a b\t-0.35\n\n\\4-grams:\n-0.05\t<s> a b c\n\n\\end\\\n";

static float append_words(const wo_lm *lm, wo_lm_fragment *fragment, const char *letters,
                          size_t count) {
    float score = 0;
    for (size_t i = 0; i < count; i++)
        score += wo_lm_append_word(lm, fragment, wo_lm_word(lm, (wo_text){letters + i, 1}));
    return score;
}

/* Scores a word for each letter bottom-up, splitting at random. */
static float score_fragment(const wo_lm *lm, wo_lm_fragment *fragment, const char *letters,
                            size_t count, uint64_t *random) {
    size_t split = wo_random(random) % (count + 1);
    if (wo_random(random) % 3 == 0 || !count) return append_words(lm, fragment, letters, count);
    wo_lm_fragment right = {0};
    float score = score_fragment(lm, fragment, letters, split, random);
    score += score_fragment(lm, &right, letters + split, count - split, random);
    return score + wo_lm_append_fragment(lm, fragment, &right);
}

static void check_fragments(const wo_lm *lm) {
    uint64_t random = 1;
    for (size_t run = 0; run < 5000; run++) {
        char letters[7];
        for (size_t i = 0; i < sizeof letters; i++) letters[i] = "aaabbbcx"[wo_random(&random) % 8];
        wo_lm_fragment whole = run % 2 ? wo_lm_sentence_start(lm) : (wo_lm_fragment){0};
        wo_lm_fragment joined = whole;
        CHECK_NEAR(score_fragment(lm, &joined, letters, run % 8, &random),
                   append_words(lm, &whole, letters, run % 8));
        CHECK(memcmp(&whole, &joined, sizeof whole) == 0);
    }
}

static void use(const wo_lm *lm) {
    uint64_t random = 1;
    wo_lm_fragment fragment = {0};
    score_fragment(lm, &fragment, "ababababcxab", 12, &random);
    wo_lm_score_line(lm, wo_text_of("a b c x"), true, true);
}

static wo_lm *read_arpa(wo_text input) {
    wo_lines *lines;
    wo_lm *lm;
    wo_error error;
    CHECK_OK(wo_lines_in_memory("input", input, &lines, &error));
    if (wo_lm_read_arpa(lines, NULL, &lm, &error))
        CHECK(strstr(error.message, "input:") == error.message);
    wo_lines_free(lines);
    return lm;
}

static bool read_and_use(wo_text input) {
    wo_lm *lm = read_arpa(input);
    bool accepted = lm;
    if (lm) use(lm);
    wo_lm_free(lm);
    return accepted;
}

static bool load_and_use(wo_text input) {
    wo_cursor cursor = {.data = input.data, .size = input.size};
    wo_lm lm = wo_load_lm(&cursor);
    if (!cursor.failed) use(&lm);
    return !cursor.failed;
}

int main(void) {
    wo_lm *lm = read_arpa(wo_text_of(ARPA));
    wo_buffer payload = {0};
    wo_store_lm(&payload, lm);
    wo_lm_free(lm);
    wo_cursor cursor = {.data = payload.data, .size = payload.size};
    wo_lm stored = wo_load_lm(&cursor);
    CHECK(!cursor.failed);
    CHECK_NEAR(wo_lm_score_line(&stored, wo_text_of("a b c"), true, true), -0.85);
    CHECK_NEAR(wo_lm_score_line(&stored, wo_text_of("a b c"), false, false), -2.25);
    check_fragments(&stored);
    fuzz(load_and_use, (wo_text){payload.data, payload.size}, 4000);
    fuzz(read_and_use, wo_text_of(ARPA), 2000);
    wo_buffer_free(&payload);
    return 0;
}
