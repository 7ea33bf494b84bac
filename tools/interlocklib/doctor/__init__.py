"""`interlock doctor`: which tools this machine has, and whether each command works with them."""
