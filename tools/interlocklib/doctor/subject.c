/* The program on which `interlock doctor` tries each command. With RACE, the lock is left out. */
#include <pthread.h>
#include <stdio.h>

int total;

static void *add(void *unused)
{
#ifdef RACE
    total++;
#else
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    total++;
    pthread_mutex_unlock(&lock);
#endif
    return unused;
}

int main(void)
{
    pthread_t other;
    pthread_create(&other, NULL, add, NULL);
    add(NULL);
    pthread_join(other, NULL);
    printf("total %d\n", total);
    return 0;
}
