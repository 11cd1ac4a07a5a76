"""The host side of tlc59: the `tlc59` command and the simulator. Its modules are not an API."""
