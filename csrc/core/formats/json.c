#include "core/formats/json.h"

#include <stdio.h>

void wo_put_json_string(wo_buffer *out, const char *string) {
    wo_put_char(out, '"');
    for (const unsigned char *at = (const unsigned char *)string; *at; at++) {
        /* JSON allows U+2028 and U+2029, but many readers of lines split at them. */
        bool separator = at[0] == 0xe2 && at[1] == 0x80 && (at[2] & 0xfe) == 0xa8;
        if (separator || *at < ' ') {
            char escape[8];
            snprintf(escape, sizeof escape, "\\u%04x", separator ? 0x2028 + (at[2] & 1) : *at);
            wo_put_string(out, escape);
            at += separator ? 2 : 0;
            continue;
        }
        if (*at == '"' || *at == '\\') wo_put_char(out, '\\');
        wo_put_char(out, (char)*at);
    }
    wo_put_char(out, '"');
}
