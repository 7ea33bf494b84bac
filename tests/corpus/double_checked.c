/*
 * Bug: Double-checked locking publishes the object before it is filled in.
 * Findings: race assertion
 * With --no-races: assertion
 * Options: none
 */
#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

struct config {
    int size;
};

#ifdef FIXED
struct config *_Atomic instance;
#else
struct config *instance;
#endif
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

struct config *get_config(void)
{
    if (instance == NULL) {
        pthread_mutex_lock(&lock);
        if (instance == NULL) {
#ifdef FIXED
            struct config *fresh = calloc(1, sizeof *fresh);
            fresh->size = 64;
            instance = fresh;
#else
            instance = calloc(1, sizeof(struct config));
            printf("loading the configuration\n");
            instance->size = 64;
#endif
        }
        pthread_mutex_unlock(&lock);
    }
    return instance;
}

void *use(void *arg)
{
    struct config *config = get_config();
    assert(config->size == 64);
    return NULL;
}

int main(void)
{
    pthread_t a, b;
    pthread_create(&a, NULL, use, NULL);
    pthread_create(&b, NULL, use, NULL);
    pthread_join(a, NULL);
    pthread_join(b, NULL);
    free(instance);
    return 0;
}
