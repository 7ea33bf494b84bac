"""The host side of `interlock check`. user/explore/check/ has the search itself."""
