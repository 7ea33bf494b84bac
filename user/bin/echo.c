/*
 * echo: print the arguments
 */
#include <stdio.h>

int main(int argc, char **argv)
{
    for (int index = 1; index < argc; index++)
        printf("%s%s", index > 1 ? " " : "", argv[index]);
    printf("\n");
    return 0;
}
