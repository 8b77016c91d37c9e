#include "core/base/text.h"

#include <float.h>
#include <math.h>

static inline bool next_run(wo_text *rest, wo_text *run, char also_blank) {
    const char *at = rest->data, *end = at + rest->size;
    while (at < end && (*at == ' ' || *at == also_blank)) at++;
    const char *start = at;
    while (at < end && *at != ' ' && *at != also_blank) at++;
    *run = (wo_text){start, (size_t)(at - start)};
    *rest = (wo_text){at, (size_t)(end - at)};
    return at > start;
}

bool wo_next_token(wo_text *rest, wo_text *token) { return next_run(rest, token, ' '); }

bool wo_next_item(wo_text *rest, wo_text *item) { return next_run(rest, item, '\t'); }

size_t wo_count_tokens(wo_text text) {
    size_t count = 0;
    for (wo_text token; wo_next_token(&text, &token);) count++;
    return count;
}

bool wo_is_blank(wo_text text) {
    wo_text item;
    return !wo_next_item(&text, &item);
}

bool wo_text_has(wo_text text, const char *part) {
    for (const char *at; text.size && (at = memchr(text.data, part[0], text.size));) {
        text = (wo_text){at, text.size - (size_t)(at - text.data)};
        if (wo_text_starts(text, part)) return true;
        text = (wo_text){at + 1, text.size - 1};
    }
    return false;
}

size_t wo_split(wo_text text, char separator, wo_text *fields, size_t capacity) {
    size_t count = 0, start = 0;
    for (size_t at = 0; at <= text.size; at++) {
        if (at < text.size && text.data[at] != separator) continue;
        if (count < capacity) fields[count] = (wo_text){text.data + start, at - start};
        count++;
        start = at + 1;
    }
    return count;
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool wo_parse_index(wo_text text, int32_t *value) {
    int64_t sum = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (!is_digit(text.data[i])) return false;
        sum = sum * 10 + (text.data[i] - '0');
        if (sum > INT32_MAX) return false;
    }
    *value = (int32_t)sum;
    return text.size > 0;
}

/* Steps over a sign, and tells whether it was a minus. */
static bool take_sign(const char **at, const char *end) {
    if (*at == end) return false;
    char sign = **at;
    if (sign == '-' || sign == '+') ++*at;
    return sign == '-';
}

static double power_of_ten(int64_t exponent) {
    static const double exact[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                   1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    return exponent < 16 ? exact[exponent] : pow(10, (double)exponent);
}

bool wo_parse_float(wo_text text, float *value) {
    const char *at = text.data, *end = at + text.size;
    bool negative = take_sign(&at, end), in_fraction = false, has_digit = false;
    uint64_t digits = 0;
    int64_t exponent = 0;
    for (; at < end && (is_digit(*at) || (*at == '.' && !in_fraction)); at++) {
        if (*at == '.') {
            in_fraction = true;
            continue;
        }
        has_digit = true;
        bool fits = digits < UINT64_MAX / 10 - 1;
        if (fits)
            digits = digits * 10 + (uint64_t)(*at - '0');
        else
            exponent++; /* A digit that is dropped still counts as a power of ten. */
        if (in_fraction) exponent--;
    }
    if (!has_digit) return false;
    if (at < end) {
        if (*at != 'e' && *at != 'E') return false;
        at++;
        bool down = take_sign(&at, end);
        int32_t written;
        if (!wo_parse_index((wo_text){at, (size_t)(end - at)}, &written)) return false;
        exponent += down ? -written : written;
    }
    double size = (double)digits;
    if (digits)
        size = exponent < 0 ? size / power_of_ten(-exponent) : size * power_of_ten(exponent);
    if (size > FLT_MAX) return false;
    *value = (float)(negative ? -size : size);
    return true;
}
