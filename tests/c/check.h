/* Assertions for the C tests. Each test is a program that exits with 0. */
#pragma once

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "wordorder.h"

#define CHECK(condition) check_that(condition, #condition, __FILE__, __LINE__)
#define CHECK_NEAR(value, expected) CHECK(fabs((double)(value) - (expected)) < 1e-4)

/* Both need a `wo_error error` in scope. */
#define CHECK_OK(call) check_that((call) == WO_OK, error.message, __FILE__, __LINE__)
#define CHECK_REFUSED(call, words)                                                                 \
    check_that((call) != WO_OK && strstr(error.message, words), error.message, __FILE__, __LINE__)

static inline void check_that(int holds, const char *what, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    exit(1);
}
