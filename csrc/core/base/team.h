/* A pool of threads that share a loop, for trainers whose steps are too short to go through
 * Python. */
#pragma once

#include <stddef.h>

typedef struct wo_team wo_team;
typedef void (*wo_task)(void *context, size_t index);

/* Starts `threads` - 1 workers, since the caller works too. If the system refuses some, the others
 * do their work. Returns NULL when memory runs out. */
wo_team *wo_team_new(size_t threads);
void wo_team_free(wo_team *team);

/* Calls `task` once for each index below `count`, on any thread, and returns when all are done. */
void wo_team_run(wo_team *team, wo_task task, void *context, size_t count);
