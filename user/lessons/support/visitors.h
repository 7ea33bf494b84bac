/*
 * Readers and writers that visit one room under a policy. Each function prints what it saw, and
 * ends the lesson as broken if a writer had company.
 */
#ifndef SUPPORT_VISITORS_H
#define SUPPORT_VISITORS_H

#define SCENE_MAX 8

struct room_policy {
    void (*start_read)(void);
    void (*end_read)(void);
    void (*start_write)(void);
    void (*end_write)(void);
    char favoured; /* 'R' or 'W' if that kind may overtake the other. */
};

/* A thread arrives for each R or W in the script, up to SCENE_MAX, and none leaves until all have
 * come. Overtaking by a kind that is not favoured also breaks the lesson. */
void visitors_play_scene(const struct room_policy *chosen, const char *script);

/* Each thread comes and goes freely, `rounds` times. The lesson is also broken if by then no two
 * readers have shared the room, here or in a scene. */
void visitors_run_crowd(const struct room_policy *chosen, int readers, int writers, int rounds);

#endif
