#include "core/base/thread_pool.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

struct wo_thread_pool {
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
static void take_tasks(wo_thread_pool *pool) {
    while (pool->taken < pool->count) {
        size_t index = pool->taken++;
        pthread_mutex_unlock(&pool->lock);
        pool->task(pool->context, index);
        pthread_mutex_lock(&pool->lock);
        if (++pool->finished == pool->count) pthread_cond_signal(&pool->work_done);
    }
}

static void *run_worker(void *context) {
    wo_thread_pool *pool = context;
    pthread_mutex_lock(&pool->lock);
    take_tasks(pool);
    while (!pool->closing) {
        pthread_cond_wait(&pool->work_ready, &pool->lock);
        take_tasks(pool);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

wo_thread_pool *wo_thread_pool_new(size_t threads) {
    wo_thread_pool *pool = calloc(1, sizeof *pool + threads * sizeof(pthread_t));
    if (!pool) return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->work_ready, NULL);
    pthread_cond_init(&pool->work_done, NULL);
    while (pool->worker_count + 1 < threads &&
           pthread_create(&pool->workers[pool->worker_count], NULL, run_worker, pool) == 0)
        pool->worker_count++;
    return pool;
}

void wo_thread_pool_free(wo_thread_pool *pool) {
    if (!pool) return;
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_cond_broadcast(&pool->work_ready);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->worker_count; i++) pthread_join(pool->workers[i], NULL);
    pthread_cond_destroy(&pool->work_done);
    pthread_cond_destroy(&pool->work_ready);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

void wo_thread_pool_run(wo_thread_pool *pool, wo_task task, void *context, size_t count) {
    pthread_mutex_lock(&pool->lock);
    pool->task = task;
    pool->context = context;
    pool->count = count;
    pool->taken = pool->finished = 0;
    pthread_cond_broadcast(&pool->work_ready);
    take_tasks(pool);
    while (pool->finished < count) pthread_cond_wait(&pool->work_done, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}
