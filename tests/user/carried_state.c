/* State that lies outside the program's variables, and is set before the schedules part. argv[1]
 * names it. With a second argument the program fails in the one order 3, 2, 1, if that state is
 * whole. */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum {
    ROUND_TO_NEAREST = 0x1f80,
    ROUND_DOWN = 0x3f80
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static long order, own;
static volatile float one = 1, three = 3;

static void *sign(void *digit)
{
    pthread_mutex_lock(&lock);
    order = order * 10 + (long)digit;
    pthread_mutex_unlock(&lock);
    return NULL;
}

static void run_threads(void)
{
    pthread_t threads[3];
    for (long i = 0; i < 3; i++) {
        pthread_create(&threads[i], NULL, sign, (void *)(i + 1));
        for (int step = 0; i == 0 && step < 30; step++) /* Enough to be worth a snapshot. */
            own++;
    }
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
}

static int keeps_pushed_back_byte(void)
{
    ungetc('a', stdin);
    run_threads();
    int byte = getchar();
    ungetc('b', stdin);
    return byte == 'a';
}

static int keeps_rounding(void)
{
    __builtin_ia32_ldmxcsr(ROUND_DOWN);
    float low = one / three;
    run_threads();
    int is_same = one / three == low;
    __builtin_ia32_ldmxcsr(ROUND_TO_NEAREST);
    return is_same;
}

int main(int count, char **arguments)
{
    int is_whole = strcmp(arguments[1], "input") == 0 ? keeps_pushed_back_byte() : keeps_rounding();
    assert(count > 2 ? !(is_whole && order == 321) : is_whole);
    return 0;
}
