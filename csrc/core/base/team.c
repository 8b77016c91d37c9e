#include "core/base/team.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

struct wo_team {
    pthread_mutex_t lock;
    pthread_cond_t work_ready, work_done;
    wo_task task;
    void *context;
    size_t count, taken, finished;
    bool closing;
    size_t worker_count;
    pthread_t workers[];
};

/* The lock is held on entry and on return. */
static void take_tasks(wo_team *team) {
    while (team->taken < team->count) {
        size_t index = team->taken++;
        pthread_mutex_unlock(&team->lock);
        team->task(team->context, index);
        pthread_mutex_lock(&team->lock);
        if (++team->finished == team->count) pthread_cond_signal(&team->work_done);
    }
}

static void *run_worker(void *context) {
    wo_team *team = context;
    pthread_mutex_lock(&team->lock);
    take_tasks(team);
    while (!team->closing) {
        pthread_cond_wait(&team->work_ready, &team->lock);
        take_tasks(team);
    }
    pthread_mutex_unlock(&team->lock);
    return NULL;
}

wo_team *wo_team_new(size_t threads) {
    wo_team *team = calloc(1, sizeof *team + threads * sizeof(pthread_t));
    if (!team) return NULL;
    pthread_mutex_init(&team->lock, NULL);
    pthread_cond_init(&team->work_ready, NULL);
    pthread_cond_init(&team->work_done, NULL);
    while (team->worker_count + 1 < threads &&
           pthread_create(&team->workers[team->worker_count], NULL, run_worker, team) == 0)
        team->worker_count++;
    return team;
}

void wo_team_free(wo_team *team) {
    if (!team) return;
    pthread_mutex_lock(&team->lock);
    team->closing = true;
    pthread_cond_broadcast(&team->work_ready);
    pthread_mutex_unlock(&team->lock);
    for (size_t i = 0; i < team->worker_count; i++) pthread_join(team->workers[i], NULL);
    pthread_cond_destroy(&team->work_done);
    pthread_cond_destroy(&team->work_ready);
    pthread_mutex_destroy(&team->lock);
    free(team);
}

void wo_team_run(wo_team *team, wo_task task, void *context, size_t count) {
    pthread_mutex_lock(&team->lock);
    team->task = task;
    team->context = context;
    team->count = count;
    team->taken = team->finished = 0;
    pthread_cond_broadcast(&team->work_ready);
    take_tasks(team);
    while (team->finished < count) pthread_cond_wait(&team->work_done, &team->lock);
    pthread_mutex_unlock(&team->lock);
}
