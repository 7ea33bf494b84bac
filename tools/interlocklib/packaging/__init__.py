"""What tools/package adds to the built files: a manual page, completion, a notice, a tarball."""
