"""Hardware PWM on BLANK, started and stopped without a stray flash."""

from time import sleep_us

from machine import PWM, Pin, mem32
from micropython import const

from ._gpio import route

if False:  # for the type checker
    from typing import Any

_HZ = const(2000)
_DARK = const(65535)  # the duty is the time for which BLANK is high


class Dimmer:
    def __init__(self, pin: int) -> None:
        self._pin = pin
        self._pwm: Any = None

    def start(self, level: float, pulse_ns: int) -> "tuple[Any, int]":
        """Run the PWM, dark if it is new. Return the call that lights it, and its argument."""
        if not self._pwm:
            pin = Pin(self._pin, Pin.OUT, value=1)
            self._as_gpio = mem32[route(self._pin)]
            pwm = PWM(pin, freq=_HZ, duty_u16=_DARK)
            self._as_pwm = mem32[route(self._pin)]
            self._pwm = pwm
        least = pulse_ns // 7 + 8  # a count is 7.6 ns, and the hardware may round by several
        return self._pwm.duty_u16, min(max(round(_DARK * (1 - level)), least), _DARK - least)

    def interrupt(self, stores: "tuple[int, ...]") -> "tuple[int, ...]":
        """Return `stores`, wrapped in two more that hold BLANK high meanwhile."""
        address = route(self._pin)
        return (address, self._as_gpio) + stores + (address, self._as_pwm)

    def stop(self, level: int) -> None:
        """Settle at a steady `level`, then hand the pin back. The caller drives it again."""
        if self._pwm:
            self._pwm.duty_u16(_DARK * level)
            sleep_us(2_000_000 // _HZ)
            Pin(self._pin, Pin.OUT, value=level)
            self._pwm.deinit()
            self._pwm = None
