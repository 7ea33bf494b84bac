/*
 * Bug: A flag lets only one thread fill the table, but does not make the others wait.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

int squares[4];

void fill(void)
{
    for (int i = 0; i < 4; i++)
        squares[i] = i * i;
}

void *look_up(void *arg)
{
#ifdef FIXED
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill);
#else
    static atomic_flag begun = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&begun))
        fill();
#endif
    assert(squares[3] == 9);
    return NULL;
}

int main(void)
{
    pthread_t threads[3];
    for (int i = 0; i < 3; i++)
        pthread_create(&threads[i], NULL, look_up, NULL);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
