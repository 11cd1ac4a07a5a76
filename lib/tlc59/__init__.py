"""Drivers for TI's TLC5921, TLC5922, TLC5925 and TLC5952 LED sinks.

Each name loads on first use, so a program pays only for the modules that it needs.
"""

if False:  # for the type checker, and for editors
    from . import calibration as calibration
    from . import effects as effects
    from ._grayscale import Grayscale as Grayscale
    from ._matrix import Matrix as Matrix
    from ._pixels import Pixels as Pixels
    from ._segments import Segments as Segments
    from ._tlc5921 import TLC5921 as TLC5921
    from ._tlc5922 import TLC5922 as TLC5922
    from ._tlc5925 import TLC5925 as TLC5925
    from ._tlc5952 import TLC5952 as TLC5952

__version__ = "0.1.0"


def __getattr__(name: str) -> "object":
    names = "calibration effects TLC5921 TLC5922 TLC5925 TLC5952 Grayscale Pixels Matrix Segments"
    if name == "__all__":
        return names.split()
    if name not in names.split():
        raise AttributeError(name)
    if name.islower():
        return __import__("tlc59." + name, None, None, ("__name__",))
    return getattr(__import__("tlc59._" + name.lower(), None, None, (name,)), name)
