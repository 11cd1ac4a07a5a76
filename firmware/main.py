# Builds `leds` from wiring.py, and leaves the console's helpers at the prompt.
import tlc59_console

globals().update(tlc59_console.start())
