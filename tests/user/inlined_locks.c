/* Four threads count to argv[1] under each of two mutexes. With 0, they lock one twice. */
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static pthread_mutex_t plain = PTHREAD_MUTEX_INITIALIZER, inheriting;
static long rounds, first, second;

static void *count(void *unused)
{
    for (long i = 0; i < rounds; i++) {
        pthread_mutex_lock(&plain);
        first++;
        pthread_mutex_unlock(&plain);
        pthread_mutex_lock(&inheriting);
        second++;
        pthread_mutex_unlock(&inheriting);
    }
    while (rounds == 0)
        pthread_mutex_lock(&plain); /* again */
    return unused;
}

int main(int argc, char **argv)
{
    pthread_mutexattr_t attributes;
    pthread_t threads[4];

    rounds = atol(argv[argc - 1]);
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&inheriting, &attributes);
    for (int i = 0; i < 4; i++)
        pthread_create(&threads[i], NULL, count, NULL);
    for (int i = 0; i < 4; i++)
        pthread_join(threads[i], NULL);
    printf("%ld %ld\n", first, second);
    return 0;
}
