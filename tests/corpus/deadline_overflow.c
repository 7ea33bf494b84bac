/*
 * Bug: A millisecond is added to tv_nsec, and never carried into tv_sec.
 * Findings: misuse
 * With --no-races: misuse
 * Options: none
 */
#include <pthread.h>
#include <semaphore.h>
#include <time.h>

sem_t answered;

void *answer(void *arg)
{
    sem_post(&answered);
    return arg;
}

int main(void)
{
    pthread_t server;
    sem_init(&answered, 0, 0);
    pthread_create(&server, NULL, answer, NULL);
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += 1000000;
#ifdef FIXED
    if (deadline.tv_nsec >= 1000000000) {
        deadline.tv_sec++;
        deadline.tv_nsec -= 1000000000;
    }
#endif
    sem_timedwait(&answered, &deadline);
    pthread_join(server, NULL);
    return 0;
}
