"""Puts the board's files into the wheel. An editable install reads them from the checkout."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BundleHook(BuildHookInterface):  # type: ignore[type-arg]  # its parameters vary by release
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name == "wheel" and version != "editable":
            for folder in ("lib", "boards", "firmware"):
                for path in Path(self.root, folder).rglob("*.py"):
                    inside = path.relative_to(self.root).as_posix()
                    build_data["force_include"][str(path)] = f"_tlc59/bundled/{inside}"
