"""The training functions of release 0.1.0. Nothing in the library calls them."""
