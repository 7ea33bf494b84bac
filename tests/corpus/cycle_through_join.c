/*
 * Bug: A reader joins a helper that needs the write lock, and main leaves by the clock.
 * Findings: deadlock
 * With --no-races: deadlock
 * Options: none
 */
#include <pthread.h>
#include <unistd.h>

pthread_rwlock_t index_lock = PTHREAD_RWLOCK_INITIALIZER;
int entries;

void *add_entry(void *arg)
{
    pthread_rwlock_wrlock(&index_lock);
    entries++;
    pthread_rwlock_unlock(&index_lock);
    return arg;
}

void *look_up(void *arg)
{
    pthread_t helper;
    pthread_rwlock_rdlock(&index_lock);
    pthread_create(&helper, NULL, add_entry, NULL);
#ifdef FIXED
    pthread_rwlock_unlock(&index_lock);
    pthread_join(helper, NULL);
#else
    pthread_join(helper, NULL);
    pthread_rwlock_unlock(&index_lock);
#endif
    return arg;
}

int main(void)
{
    pthread_t client;
    pthread_create(&client, NULL, look_up, NULL);
    sleep(1);
    return 0;
}
