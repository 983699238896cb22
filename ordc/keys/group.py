"""A frozen, validated group of keys, each declared once with a kind from `ordc.keys.kinds`."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from textwrap import fill, indent
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from ordc.errors import InputError, quoted
from ordc.keys.kinds import Kind


def unknown_key(key: str, known: Iterable[str]) -> InputError:
    """The error for an unknown key, which suggests the closest of the `known` ones."""
    close = get_close_matches(key[:60].lower(), list(known), n=1)
    advice = f"Did you mean {close[0]}?" if close else "`ordc keys --all` and the Method page list the keys."
    return InputError(f"Unknown key {quoted(key)}. {advice}", (key,))


class KeyGroup(BaseModel):
    """Base of `Scenario` and of each page's options. Bad values raise `InputError`.

    A check across keys is a pydantic `model_validator` that raises `InputError(message, keys)`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True)

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as errors:
            raise self._as_input_error(errors.errors()[0]) from None

    @classmethod
    def _as_input_error(cls, error: Any) -> InputError:
        """Turn one of pydantic's errors into an `InputError` that names the key."""
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            return cause
        key = str(error["loc"][0]) if error["loc"] else ""
        if error["type"] == "extra_forbidden":
            return unknown_key(key, kinds_of(cls))
        label = kinds_of(cls)[key].label if key in kinds_of(cls) else "Setting"
        return InputError(f"{label} ({key}) {cause or error['msg']}", (key,))

    def replace(self, **changes: Any) -> Self:
        """A copy with new values for the keys in `changes`, checked as the constructor checks them."""
        return type(self)(**{**self.changes(), **changes})

    def without(self, *keys: str) -> Self:
        """A copy in which these keys were never set."""
        return type(self)(**{key: value for key, value in self.changes().items() if key not in keys})

    def changes(self) -> dict[str, Any]:
        """The keys that differ from their defaults, with their values."""
        defaults = defaults_of(type(self))
        return {key: value for key, value in self.__dict__.items() if value != defaults[key]}

    def __repr__(self) -> str:
        changes = ", ".join(f"{key}={value!r}" for key, value in self.changes().items())
        return f"{type(self).__name__}({changes})"

    __str__ = __repr__


@cache
def kinds_of(group: type[KeyGroup]) -> dict[str, Kind]:
    """Each key's declaration, in order."""
    return {
        key: kind
        for key, info in group.model_fields.items()
        for kind in info.metadata
        if isinstance(kind, Kind)
    }


@cache
def defaults_of(group: type[KeyGroup]) -> dict[str, Any]:
    """Each key's default value."""
    return {key: info.default for key, info in group.model_fields.items()}


def describe_keys(group: type[KeyGroup]) -> str:
    """Each key's label, help, default, range and unit, as the Parameters section of a docstring."""
    entries = []
    for key, kind in kinds_of(group).items():
        default = defaults_of(group)[key]
        type_name = "sequence" if isinstance(default, tuple) else type(default).__name__
        description = f"{kind.label}. {kind.help} Must be {kind.accepts}."
        entries += [f"{key} : {type_name}, default {default!r}", indent(fill(description, 100), "    ")]
    return "\n".join(entries)
