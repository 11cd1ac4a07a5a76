"""Keep a TLC5922's DC or a TLC5952's BC in a file.

The file is JSON: {"version": 1, "chip": "TLC5922", "chips": 1, "dc": [127, ...]}, or with
"bc": [[127, 127, 127], ...] for a TLC5952.
"""

import json
import os

from micropython import const

if False:  # for the type checker
    from typing import Any

_VERSION = const(1)


def _names(leds: "Any") -> "tuple[str, str]":
    for key, chip in (("dc", "TLC5922"), ("bc", "TLC5952")):
        if hasattr(leds, key):
            return key, chip
    raise TypeError("only a TLC5922 or a TLC5952 has a calibration, not a " + type(leds).__name__)


def save(leds: "Any", path: str = "calibration.json") -> None:
    """Write the chain's DC or BC. A power cut leaves the old file or the new one, whole."""
    key, chip = _names(leds)
    draft = path + ".tmp"
    record = {"version": _VERSION, "chip": chip, "chips": leds._chips, key: leds._trim[:]}
    with open(draft, "w") as file:
        json.dump(record, file)
    os.rename(draft, path)  # atomic on littlefs, the boards' file system


def load(leds: "Any", path: str = "calibration.json") -> None:
    """Set the chain's DC or BC from a file; the next show() sends it.

    Raises OSError if there is no file, and ValueError if it is damaged or for another chain.
    """
    key, chip = _names(leds)
    with open(path) as file:
        try:
            record = json.load(file)
            version = record["version"]
            if version != _VERSION:
                problem = "has format version %r, and this tlc59 reads %d" % (version, _VERSION)
            elif (record["chip"], record["chips"]) != (chip, leds._chips):
                problem = "is for %r x %s, not %d x %s" % (
                    record["chips"], record["chip"], leds._chips, chip,
                )  # fmt: skip
            else:
                leds._trim[:] = record[key]
                return
        except KeyError as error:
            problem = "is damaged: it has no %s" % error
        except (TypeError, ValueError) as error:
            problem = "is damaged: %s" % error
    raise ValueError("%s %s" % (path, problem))
