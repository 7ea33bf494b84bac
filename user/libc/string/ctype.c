/* Classes of characters, in the C locale. EOF and bytes past 127 are in none of them. */
#include "user/libc/process.h"
#include <ctype.h>

static bool between(int character, int first, int last)
{
    return character >= first && character <= last;
}

WEAK int isdigit(int character)
{
    return between(character, '0', '9');
}

WEAK int islower(int character)
{
    return between(character, 'a', 'z');
}

WEAK int isupper(int character)
{
    return between(character, 'A', 'Z');
}

WEAK int isalpha(int character)
{
    return islower(character) || isupper(character);
}

WEAK int isalnum(int character)
{
    return isalpha(character) || isdigit(character);
}

WEAK int isxdigit(int character)
{
    return isdigit(character) || between(character, 'a', 'f') || between(character, 'A', 'F');
}

WEAK int isblank(int character)
{
    return character == ' ' || character == '\t';
}

WEAK int isspace(int character)
{
    return character == ' ' || between(character, '\t', '\r');
}

WEAK int isprint(int character)
{
    return between(character, ' ', '~');
}

WEAK int isgraph(int character)
{
    return between(character, '!', '~');
}

WEAK int ispunct(int character)
{
    return isgraph(character) && !isalnum(character);
}

WEAK int iscntrl(int character)
{
    return between(character, 0, 0x1f) || character == 0x7f;
}

WEAK int isascii(int character)
{
    return between(character, 0, 0x7f);
}

WEAK int toascii(int character)
{
    return character & 0x7f;
}

WEAK int tolower(int character)
{
    return isupper(character) ? character - 'A' + 'a' : character;
}

WEAK int toupper(int character)
{
    return islower(character) ? character - 'a' + 'A' : character;
}
