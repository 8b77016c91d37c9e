/* A pool of threads that share a loop, for trainers whose steps are too short to go through
 * Python. */
#pragma once

#include <stddef.h>

typedef struct wo_thread_pool wo_thread_pool;
typedef void (*wo_task)(void *context, size_t index);

/* Starts `threads` - 1 workers, since the caller works too. If the system refuses some, the others
 * do their work. Returns NULL when memory runs out. */
wo_thread_pool *wo_thread_pool_new(size_t threads);
void wo_thread_pool_free(wo_thread_pool *pool);

/* Calls `task` once for each index below `count`, on any thread, and returns when all are done. */
void wo_thread_pool_run(wo_thread_pool *pool, wo_task task, void *context, size_t count);
