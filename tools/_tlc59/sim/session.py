"""One simulation: it wires chip models up as the script names them, and watches their light."""

import functools
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from ..chips.models import MODELS
from ..chips.rig import Rig
from ..errors import UserError
from ..mock.board import Board
from ..mock.runtime import Runtime
from .scene import Picture, Scene
from .views import View
from .waveform import Waveform

_GLANCE_NS = 10e6  # whole periods of the software refresh and of the PWM
_BETWEEN_GLANCES_NS = 30e6


class TimeIsUp(BaseException):
    """Ends the script from within, past any `except Exception`."""


class Session:
    def __init__(self, board: str, path: Sequence[Path], views: list[View], paced: bool) -> None:
        self.board = Board(board)
        self.runtime = Runtime(self.board, path)
        self.runtime.on_import = self._follow
        self.faults: list[tuple[str, int]] = []
        self.waveform: Waveform | None = None
        self.scenes: list[Scene] = []
        self._views, self._paced = views, paced
        self._planted: set[tuple[str, int]] = set()
        self._rigs: list[Rig] = []  # also those that were replaced
        self._shown: list[Picture] = []
        self._next: list[Any] = [None]
        self._resting = False
        self._jumps_when_begun = self._jumps_when_seen = -1
        self._started = time.monotonic()
        self.board.on_sleep = self._script_sleeps
        if self.board.pio:
            self.board.pio.may_skip = lambda: self._resting and not self.waveform
        self._rest()

    @property
    def breaches(self) -> list[str]:
        return [breach for rig in self._rigs for breach in rig.model.breaches]

    @property
    def unplanted(self) -> list[str]:
        """The faults that fitted no chain."""
        return [f"{kind}:{at}" for kind, at in self.faults if (kind, at) not in self._planted]

    # The script says how things are wired, through the library's constructors.

    def _follow(self, module: ModuleType) -> None:
        def before(owner: Any, name: str, hook: Callable[..., None]) -> None:
            original = getattr(owner, name)

            @functools.wraps(original)
            def hooked(*args: Any) -> Any:
                hook(*args)
                return original(*args)

            setattr(owner, name, hooked)

        def after_init(kind: Any, hook: Callable[[Any], None]) -> None:
            original = kind.__init__

            @functools.wraps(original)
            def hooked(made: Any, *args: Any, **options: Any) -> None:
                original(made, *args, **options)
                hook(made)

            kind.__init__ = hooked

        name = module.__name__
        if name == "tlc59._setup":
            before(module, "_open", self._add_chain)
        elif name == "tlc59._chain":
            before(module.Chain, "_show_slowly", self._drop_grayscale)
        elif name == "tlc59._grayscale":
            before(module.Grayscale, "_open", self._add_rows)
        elif name == "tlc59._pixels":
            after_init(module.Pixels, self._add_pixels)
        elif name == "tlc59._segments":
            after_init(module.Segments, self._add_digits)

    def _add_chain(self, leds: Any) -> None:
        pins = dict(leds._pins)
        if "sin" not in pins:
            # An SPI that is wrapped in the user's own class is taken to be the last one made.
            spi = leds._bus.spi if hasattr(leds._bus.spi, "mosi") else self.board.last_spi
            if spi is None:
                raise UserError("the simulator follows a spi= only if it writes to a machine.SPI")
            pins |= {"sin": spi.mosi, "sclk": spi.sck}
            if spi.miso is not None and not any(
                spi.miso in s.rig.pins.values() for s in self.scenes
            ):
                pins.setdefault("sout", spi.miso)
        kind = next(MODELS[base.__name__] for base in type(leds).__mro__ if base.__name__ in MODELS)
        for scene in self.scenes[:]:
            if set(leds._pins.values()) & {*scene.rig.pins.values(), *scene.rig.rows}:
                self.scenes.remove(scene)
                self.board.unwire(scene.rig)
        model = kind(leds._chips, seed=len(self._rigs))
        for fault, at in self.faults:
            if at < (model.chips if fault == "hot" else model.channels):
                model.plant(fault, at)
                self._planted.add((fault, at))
        self._rigs.append(Rig(model, pins, self.board.now))
        self.scenes.append(Scene(self._rigs[-1]))
        self._connect(self._rigs[-1])

    def _connect(self, rig: Rig) -> None:
        if self.waveform:
            self.waveform.follow(rig)
        self.board.wire(rig)
        self._rest()

    def _scene_of(self, source: Any) -> Scene:
        source = getattr(source, "_gray", source)
        latch = getattr(source, "_leds", source)._pins["latch"]
        return next((s for s in self.scenes if s.rig.pins["latch"] == latch), Scene(self._rigs[0]))

    def _add_rows(self, gray: Any) -> None:
        scene, rows = self._scene_of(gray), gray._rows
        scene.pixels = scene.segments = ""
        scene.rig.add_rows(*(rows.pins, rows.active, 1000 * rows.dead_us) if rows else ((), 0, 0))
        self._connect(scene.rig)

    def _drop_grayscale(self, leds: Any) -> None:
        scene = self._scene_of(leds)
        if scene.on_grayscale and not leds._owner:
            scene.pixels, scene.segments, scene.on_grayscale = "", "", False

    def _add_pixels(self, pixels: Any) -> None:
        scene = self._scene_of(pixels._source)
        scene.on_grayscale = hasattr(pixels._source, "_leds")
        scene.pixels, scene.segments = "".join("GRBW"[at] for at in pixels._order[1:]), ""

    def _add_digits(self, digits: Any) -> None:
        scene = self._scene_of(digits._source)
        scene.on_grayscale = not hasattr(digits._source, "_pins")
        scene.pixels, scene.segments = "", digits._order

    # Watching. Between glances, an unchanging PIO refresh is skipped.

    def _later(self, ns: float, action: Callable[[], None]) -> None:
        self._next[-1] = None
        self._next = self.board.at(self.board.now + ns, action)

    def _rest(self) -> None:
        self._resting = True
        self._later(_BETWEEN_GLANCES_NS, self._glance_if_needed)

    def _glance_if_needed(self) -> None:
        if self.board.jumps == self._jumps_when_seen and not self.board.timers:
            self._pace()
            self._rest()
        else:
            self._glance()

    def _lap_ns(self) -> float:
        return self.board.pio.lap_ns if self.board.pio else 0

    def _script_sleeps(self, ns: float) -> None:
        """Time the next glance so that it sees the script's new frame, and that alone."""
        if self._resting and ns >= _GLANCE_NS:
            self._resting = False
            settling = self._lap_ns() * 1.05 if self._lap_ns() else min(ns - _GLANCE_NS, 4e6)
            behind = self._paced and self._lag_seconds() > 0.02
            self._later(0 if behind else settling, lambda: self._glance(settled=not behind))

    def _glance(self, settled: bool = False) -> None:
        self._resting = False
        # If no code ran since the last glance began, this one sees what there is to stay.
        settled = settled or self.board.jumps == self._jumps_when_begun
        self._jumps_when_begun = self.board.jumps
        self._jumps_when_seen = self.board.jumps if settled else -1
        for scene in self.scenes:
            scene.rig.look(self.board.now)
        alone = len(self.scenes) == 1
        self._later(self._lap_ns() if alone and self._lap_ns() else _GLANCE_NS, self._report)

    def _lag_seconds(self) -> float:
        return time.monotonic() - self._started - self.board.now / 1e9

    def _pace(self) -> None:
        if self._paced:
            lag = self._lag_seconds()
            time.sleep(max(0, -lag))
            self._started += max(0, lag - 0.25)  # never race to catch up for long

    def _report(self) -> None:
        now = self.board.now
        self._rest()
        self._pace()
        pictures = [scene.picture(scene.rig.seen(now)) for scene in self.scenes]
        if pictures != self._shown:
            self._shown = pictures
            for view in self._views:
                view.show(pictures, now)

    def settle(self) -> None:
        """Let enough time pass for the last change to be seen."""
        self._rest()
        self.board.sleep(2 * _BETWEEN_GLANCES_NS)

    def raise_at_next_jump(self, error: type[BaseException]) -> None:
        """Raise where Ctrl-C could land on a board, and only once, so that clean-up can run."""

        def strike() -> None:
            self.board.on_jump = None
            raise error

        self.board.on_jump = strike
