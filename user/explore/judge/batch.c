/*
 * A program of its own, which runs searches in turn so that they share a boot. Each line of its
 * input is a command line for main.c. After each it prints the exit status.
 */
#include <interlock.h>
#include <stdio.h>

int main(void)
{
    char words[4][NAME_SIZE];
    while (scanf("%31s %31s %31s %31s", words[0], words[1], words[2], words[3]) == 4) {
        int process =
            process_spawn((const char *[]){words[0], words[1], words[2], words[3], NULL}, 0);
        printf("\nend %d\n", process < 0 ? process : process_wait(process));
        (void)fflush(stdout);
    }
    return 0;
}
