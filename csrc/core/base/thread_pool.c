#include "core/base/thread_pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

/* Waking a thread can take as long as a trainer's whole step. So a thread that must wait first
 * yields the processor this many times, and only then sleeps. */
enum { YIELDS = 1000 };
/* The default depends on the C library and on `ulimit`. No task needs a tenth of this. */
enum { STACK_BYTES = 1 << 20 };

/* The counters number the tasks of all runs, so they never go back. The open run has the tasks from
 * `first` to `posted`, and its fields change only when all of those have finished. */
struct wo_thread_pool {
    pthread_mutex_t lock;
    pthread_cond_t advanced;
    wo_task task;
    void *context;
    size_t first;
    atomic_size_t posted, taken, finished;
    atomic_bool closing;
    size_t worker_count;
    pthread_t workers[];
};

static void wake_all(wo_thread_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pthread_cond_broadcast(&pool->advanced);
    pthread_mutex_unlock(&pool->lock);
}

/* Returns once the counter has reached `goal`, or the pool is closing. */
static void wait_for(wo_thread_pool *pool, const atomic_size_t *counter, size_t goal) {
    for (int i = 0; i < YIELDS; i++) {
        if (*counter >= goal || pool->closing) return;
        sched_yield();
    }
    pthread_mutex_lock(&pool->lock);
    while (*counter < goal && !pool->closing) pthread_cond_wait(&pool->advanced, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
}

/* Does tasks until all have been taken, and returns the number of the next one. */
static size_t take_tasks(wo_thread_pool *pool) {
    for (;;) {
        size_t next = pool->taken;
        if (next >= pool->posted) return next;
        if (!atomic_compare_exchange_weak(&pool->taken, &next, next + 1)) continue;
        pool->task(pool->context, next - pool->first);
        if (++pool->finished == pool->posted) wake_all(pool);
    }
}

static void *run_worker(void *context) {
    wo_thread_pool *pool = context;
    while (!pool->closing) wait_for(pool, &pool->posted, take_tasks(pool) + 1);
    return NULL;
}

wo_thread_pool *wo_thread_pool_new(size_t threads) {
    wo_thread_pool *pool = calloc(1, sizeof *pool + threads * sizeof(pthread_t));
    if (!pool) return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->advanced, NULL);
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes)) return pool;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    while (pool->worker_count + 1 < threads &&
           pthread_create(&pool->workers[pool->worker_count], &attributes, run_worker, pool) == 0)
        pool->worker_count++;
    pthread_attr_destroy(&attributes);
    return pool;
}

void wo_thread_pool_free(wo_thread_pool *pool) {
    if (!pool) return;
    pool->closing = true;
    wake_all(pool);
    for (size_t i = 0; i < pool->worker_count; i++) pthread_join(pool->workers[i], NULL);
    pthread_cond_destroy(&pool->advanced);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

void wo_thread_pool_run(wo_thread_pool *pool, wo_task task, void *context, size_t count) {
    pool->task = task;
    pool->context = context;
    pool->first = pool->posted;
    pool->posted += count;
    wake_all(pool);
    take_tasks(pool);
    wait_for(pool, &pool->finished, pool->posted);
}
