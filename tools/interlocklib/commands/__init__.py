"""One module for each command, named as the user types it.

Each has SYNOPSIS, the two columns of its line in `interlock --help`; main(), which takes the
words after the command's name and gives the exit status; and make_parser(), from which the manual
page and the shells' completion are made too.
"""
