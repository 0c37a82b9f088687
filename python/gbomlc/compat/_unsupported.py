"""The parts of gboml that have no counterpart here say so, instead of being ignored."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from .._errors import Error


class Unsupported(Error, NotImplementedError):
    """gboml can do this, and gbomlc.compat cannot."""


class UnsupportedAttribute(Unsupported, AttributeError):
    pass


def refusing(name: str, instead: str) -> Callable[..., NoReturn]:
    def refuse(*_: Any, **__: Any) -> NoReturn:
        raise Unsupported(f"gbomlc.compat does not support {name}; use {instead}")

    return refuse


class Strict:
    """Refuses the attributes of gboml's class that this one lacks: a change to one of them would have no effect."""

    _lacks: tuple[str, ...] = ()

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            raise UnsupportedAttribute(f"gbomlc.compat does not support {type(self).__name__}.{name}")

    def __init_subclass__(cls) -> None:
        for name in cls._lacks:
            setattr(cls, name, _refused(cls.__name__, name))


def _refused(owner: str, name: str) -> property:
    def refuse(*_: object) -> NoReturn:
        raise UnsupportedAttribute(f"gbomlc.compat does not support {owner}.{name}")

    return property(refuse, refuse)
