"""Drivers for TI's TLC5921, TLC5922, TLC5925 and TLC5952 LED sinks.

Each name loads on first use, so a program pays only for the modules that it needs.
"""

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
