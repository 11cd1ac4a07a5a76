"""A mocked microcontroller in virtual time, on which CPython runs board code unchanged."""
