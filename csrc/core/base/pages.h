/* Memory for large tables that are read at random. */
#pragma once

#include <stddef.h>

/* Asks for huge pages, where the system has them, for memory that has not been touched yet. They
 * spare most of the address translation, which otherwise costs as much as the cache miss. */
void wo_prefer_huge_pages(void *memory, size_t size);
