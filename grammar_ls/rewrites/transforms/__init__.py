"""One transformation a file, named as on the command line."""

from importlib import import_module
from typing import TYPE_CHECKING


class _OnFirstUse:
    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> object:
        return getattr(import_module(self._module), name)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Each check names its fixes, but most runs ask for none. So `from transforms import x` loads nothing yet."""
        if name.startswith("_"):
            raise AttributeError(name)
        return _OnFirstUse(f"{__name__}.{name}")
