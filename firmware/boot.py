# Runs first after every reset. A soft reset freezes the LEDs as they were, so make them dark.
try:
    import wiring
    from machine import Pin

    if wiring.BLANK is None:
        from tlc59_console import make_chain

        make_chain().deinit()
    else:
        Pin(wiring.BLANK, Pin.OUT, value=1)
except Exception:
    pass  # main.py names the mistake. mpremote runs only this file, and wants silence.
