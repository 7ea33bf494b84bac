"""The host side of `interlock check` and `interlock judge`, whose searches run in the guest."""
