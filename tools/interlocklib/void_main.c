/*
 * Linked, with --wrap=main, into a program that declares `void main`. Its exit status would
 * otherwise be whatever was last in rax.
 */

void __real_main(int count, char **arguments, char **environment);

int __wrap_main(int count, char **arguments, char **environment)
{
    __real_main(count, arguments, environment);
    return 0;
}
