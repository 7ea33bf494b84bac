/*
 * Bug: A thread reads the pthread_t that pthread_create may not have stored yet.
 * Findings: race
 * With --no-races: none
 * Options: none
 */
#include <pthread.h>
#include <stdio.h>

pthread_mutex_t starting = PTHREAD_MUTEX_INITIALIZER;
pthread_t leader;

void *introduce(void *arg)
{
#ifdef FIXED
    pthread_mutex_lock(&starting);
    pthread_mutex_unlock(&starting);
#endif
    puts(pthread_equal(pthread_self(), leader) ? "leader" : "follower");
    return arg;
}

int main(void)
{
    pthread_t follower;
    pthread_mutex_lock(&starting);
    pthread_create(&follower, NULL, introduce, NULL);
    pthread_create(&leader, NULL, introduce, NULL);
    pthread_mutex_unlock(&starting);
    pthread_join(follower, NULL);
    pthread_join(leader, NULL);
    return 0;
}
