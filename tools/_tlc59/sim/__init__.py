"""`tlc59 sim`: a mocked board, chip models that follow the script, and a view of their light."""
