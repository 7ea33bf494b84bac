/* Every access is under the lock, and yet the account can be overdrawn. */
#include <assert.h>
#include <pthread.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int balance = 100;

static void *withdraw(void *unused)
{
    pthread_mutex_lock(&lock);
    int enough = balance >= 70;
    pthread_mutex_unlock(&lock);

    pthread_mutex_lock(&lock);
    if (enough)
        balance -= 70;
    assert(balance >= 0);
    pthread_mutex_unlock(&lock);
    return unused;
}

int main(void)
{
    pthread_t other;
    pthread_create(&other, NULL, withdraw, NULL);
    withdraw(NULL);
    return pthread_join(other, NULL);
}
