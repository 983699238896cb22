"""The kinds of value that a key can have: number, switch, choice, text or list.

A key is one named setting, such as `voll`. Its kind parses it, writes it in a link, and describes it in
controls, messages and docs.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any
from urllib.parse import quote, unquote

from pydantic_core import core_schema

from ordc.arguments import is_list
from ordc.errors import quoted
from ordc.text import exact, format_number
from ordc.units import KW_YEAR, MW, PRICE, SHARE, UNITS, scaled

_TYPED_NUMBER = re.compile(r"([+-]?)(\$?)([+-]?)([0-9.,]+)(e[+-]?[0-9]{1,3})?(.*)")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_POINTS_AS_THOUSANDS = re.compile(r"[1-9]\d{0,2}((\.\d{3}){2,}|(\.\d{3})+,\d+)")
_TWO_READINGS = re.compile(r"[^\d.,]*[1-9]\d{0,2}([.,])\d{3}[^\d.,]*")
_AS_LINKS_WRITE = re.compile(r"-?\d+\.\d*[1-9]")
_ESCAPED, _TO_ESCAPE = re.compile(r"%(2C|3B|25)"), re.compile(r"[,;]|%(?=2C|3B|25)")
_MAX_TEXT = 64

# Our own bounds on what is plausible, as multiples of the end of a key's slider.
_USUAL_END = {MW: 10_000, PRICE: 5000}
"""Stands in for the end of the slider where a key has none."""
_PLAUSIBLE_UP_TO = 5
_IMPLAUSIBLE_FROM = 20


def read_number(value: object, unit: str = "") -> float:
    """A finite number from what people type: `9,000`, `$9000`, `2%`, `40 GW`, `0,5`.

    Raises ValueError for anything else, including a unit of the wrong kind.
    """
    if isinstance(value, (float, int, Real)) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            raise ValueError(value) from None
    elif isinstance(value, str) and len(value) <= _MAX_TEXT:
        number = _typed_number(value, unit)
    else:
        raise ValueError(value)
    if not math.isfinite(number):
        raise ValueError(value)
    return number + 0.0  # no negative zero


def _typed_number(typed: str, unit: str) -> float:
    text = typed.strip().lower().replace("−", "-")
    text = re.sub(r"(?<=\d)[\s_](?=\d{3}(?!\d))", "." if "," in text else ",", text)
    match = None if re.search(r"\d\s+[\d.]", text) else _TYPED_NUMBER.fullmatch("".join(text.split()))
    if not match:
        raise ValueError(typed)
    sign, dollar, late_sign, digits, exponent, suffix = match.groups("")
    scale = UNITS.get(unit, {}).get(suffix) if suffix else 1.0
    if scale is None or (dollar and unit not in (PRICE, KW_YEAR)):
        raise ValueError(typed)
    if _POINTS_AS_THOUSANDS.fullmatch(digits):
        digits = digits.replace(".", "").replace(",", ".")
    else:
        digits = digits.replace(",", "" if _THOUSANDS.fullmatch(digits) else ".")
    return scaled(float(sign + late_sign + digits + exponent), scale)


@dataclass(frozen=True)
class Kind:
    """The base of all kinds. To declare a key, put one in the `Annotated` of a `KeyGroup` field."""

    label: str
    help: str

    @property
    def accepts(self) -> str:
        """A description of the valid values, which completes the phrase "must be ..."."""
        raise NotImplementedError

    def parse(self, value: Any) -> Any:
        """The checked value from text or from a Python value; raises ValueError."""
        raise NotImplementedError

    def text(self, value: Any) -> str:
        """The value as a link or `--set` spells it."""
        return str(value)

    def typed(self, value: Any) -> str:
        """The value as it stands in a text box."""
        return self.text(value)

    def spoken(self, value: Any) -> str:
        """The value with its unit, for a sentence."""
        return self.typed(value)

    def refusal(self, value: object, advice: str = "") -> ValueError:
        """The error for a bad value. The caller puts the key's name before its message."""
        given = "it is empty" if value is None or not str(value).strip() else f"got {quoted(value)}"
        return ValueError(f"must be {self.accepts}; {given}.{advice}")

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)


@dataclass(frozen=True)
class Number(Kind):
    """A number in a closed range. With `blank`, an empty value is None and `blank` says what that means."""

    unit: str
    low: float
    high: float
    slider: tuple[float, float, float] | None = None
    """Start, end and step of the slider and of a sweep: the useful part of the range."""
    whole: bool = False
    blank: str = ""

    @property
    def accepts(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.unit == SHARE:
            shares = f"{exact(self.low)} to {exact(self.high)}"
            return f"from {self.spoken(self.low)} to {self.spoken(self.high)} ({shares})"
        return f"{kind} from {format_number(self.low)} to {format_number(self.high)} {self.unit}".rstrip()

    def parse(self, value: Any) -> float | None:
        if self.blank and (value is None or (isinstance(value, str) and not value.strip())):
            return None
        try:
            number = read_number(value, self.unit)
        except ValueError:
            raise self.refusal(value) from None
        self.refuse_ambiguous(value, number)
        if self._allows(number):
            return int(number) if self.whole else number
        if self.unit == SHARE and "%" not in str(value) and self.low <= number / 100 <= self.high:
            raise self.refusal(value, f" Did you mean {exact(number)}%?")
        raise self.refusal(value)

    def refuse_ambiguous(self, value: object, number: float) -> None:
        """Raise ValueError with both readings if `value`, read as `number`, more likely means another."""
        if (other := self._likelier_reading(value, number)) is not None:
            low, high = sorted((number, other), key=abs)
            raise ValueError(
                f"is ambiguous: {quoted(value)} could be {self.spoken(low)} or {self.spoken(high)}. "
                f"Write {exact(low)} or {exact(high)}."
            )

    def _allows(self, number: float) -> bool:
        return self.low <= number <= self.high and (number.is_integer() or not self.whole)

    def _likelier_reading(self, value: object, literal: float) -> float | None:
        """What text such as `9.000` or `40,500 GW` means in Europe, if only that is plausible for the key."""
        match = _TWO_READINGS.fullmatch(value) if isinstance(value, str) else None
        if not match:
            return None
        is_point = match[1] == "."
        other = scaled(literal, 1000 if is_point else 0.001)
        if not self._allows(other):
            return None
        if not self._allows(literal):
            return other
        end = max(map(abs, self.slider[:2])) if self.slider else _USUAL_END.get(self.unit, 0)
        if abs(other) > _PLAUSIBLE_UP_TO * end:
            return None
        if is_point:  # a link's 9.125 must read back, and no link has a final zero or a unit
            return None if _AS_LINKS_WRITE.fullmatch(match[0].strip()) else other
        is_plain = "g" not in match[0].lower() and "k" not in match[0].lower()
        return None if abs(literal) <= _IMPLAUSIBLE_FROM * end or (is_plain and not self.slider) else other

    def text(self, value: float | None) -> str:
        return "" if value is None else exact(value)

    def typed(self, value: float | None) -> str:
        if value is None:
            return ""
        if self.unit == SHARE:
            return f"{format_number(value * 100)}%"
        text = format_number(value)
        return text if self._likelier_reading(text, float(value)) is None else exact(value)

    def spoken(self, value: float | None) -> str:
        if value is None:
            return self.blank
        if self.unit in (PRICE, KW_YEAR):
            return f"{'-' if value < 0 else ''}${format_number(abs(value))}{self.unit.removeprefix('$')}"
        return self.typed(value) if self.unit == SHARE else f"{format_number(value)} {self.unit}".rstrip()


@dataclass(frozen=True)
class Switch(Kind):
    """On or off."""

    @property
    def accepts(self) -> str:
        return "true or false"

    def parse(self, value: Any) -> bool:
        word = str(value).strip().lower()
        if word in ("true", "yes", "on", "1"):
            return True
        if word in ("false", "no", "off", "0"):
            return False
        raise self.refusal(value)

    def text(self, value: bool) -> str:
        return "true" if value else "false"

    def spoken(self, value: bool) -> str:
        return "on" if value else "off"


@dataclass(frozen=True, eq=False)
class Choice(Kind):
    """One of a few words. `options` maps each to its label."""

    options: Mapping[str, str]

    @property
    def accepts(self) -> str:
        return "one of " + ", ".join(self.options)

    def parse(self, value: Any) -> str:
        word = str(value).strip().lower()
        if word not in self.options:
            raise self.refusal(value)
        return word

    def spoken(self, value: str) -> str:
        return self.options[value]


@dataclass(frozen=True)
class Text(Kind):
    """Free text of bounded length, such as the id of a market or a design."""

    max_length: int = 200
    private: bool = False
    """Keep the value in the browser's tab and out of the URL, as for an upload's token or a user's data."""

    @property
    def accepts(self) -> str:
        return f"text of at most {self.max_length:,} characters"

    def parse(self, value: Any) -> str:
        if not isinstance(value, str) or len(value) > self.max_length:
            raise self.refusal(value)
        return value.strip()


@dataclass(frozen=True)
class Levels(Kind):
    """A list of MW levels. With `tidy`, they are sorted, and repeats and zero are dropped."""

    high: float
    max_length: int
    tidy: bool = True

    @property
    def accepts(self) -> str:
        return (
            f"1 to {self.max_length:,} numbers up to {format_number(self.high)} MW, such as 500, 1500, 3000"
        )

    def parse(self, value: Any) -> tuple[float, ...]:
        if isinstance(value, str):
            items = self._split(value)
        elif is_list(value):
            items = list(value)
        else:
            items = [value]
        if len(items) > self.max_length:
            raise ValueError(f"must be {self.accepts}; got {len(items):,} of them.")
        try:
            levels = [read_number(item, MW) for item in items]
        except ValueError:
            raise self.refusal(value) from None
        level = Number(self.label, self.help, MW, 0, self.high)
        for item, number in zip(items, levels, strict=True):
            level.refuse_ambiguous(item, number)
        if self.tidy:
            levels = sorted(set(levels) - {0.0})
        if not levels or not 0 <= min(levels) <= max(levels) <= self.high:
            raise self.refusal(value)
        return tuple(levels)

    def _split(self, text: str) -> list[Any]:
        pieces = re.split(r",\s+|;|\s+(?=[\d.])", text.strip(" ,;[]()"))
        if not self.tidy and re.fullmatch(r"[1-9],[1-9]\d\d\s*(mw)?", text.strip().lower()):
            first, second = text.strip()[:5].split(",")
            raise ValueError(
                f"is ambiguous: {quoted(text)} could be one level or two. "
                f'Write {first}{second} or "{first}, {second}".'
            )
        items = []
        for piece in filter(None, map(str.strip, pieces)):
            # In "500, 1,500" the bare comma groups thousands. In "100,500" it separates.
            if re.fullmatch(
                r"[1-9]\d?,\d{3}\D*" if len(pieces) > 1 else r"[1-9]\d?,0\d\d\D*", piece
            ) or re.fullmatch(r"[1-9]\d{0,2},\d{3}\s*(gw|k)", piece.lower()):
                items.append(piece)
            elif re.search(r",0\d\d", piece):
                raise self.refusal(text, " Leave out the thousands separators.")
            else:
                items += filter(None, piece.split(","))
        return items

    def text(self, value: tuple[float, ...]) -> str:
        return ",".join(map(exact, value))

    def typed(self, value: tuple[float, ...]) -> str:
        return ", ".join(map(exact, value))

    def spoken(self, value: tuple[float, ...]) -> str:
        return f"{self.typed(value)} MW"


@dataclass(frozen=True)
class Names(Kind):
    """A list of ids, without repeats. The `KeyGroup` that declares it checks that each exists.

    In text, a comma or a semicolon that is part of an id is written %2C or %3B.
    """

    max_length: int = 60

    @property
    def accepts(self) -> str:
        return f"a comma-separated list of at most {self.max_length} ids"

    def parse(self, value: Any) -> tuple[str, ...]:
        items = value
        if isinstance(value, str):
            items = [_ESCAPED.sub(lambda code: unquote(code[0]), item) for item in re.split(r"[,;]", value)]
        items = list(items) if is_list(items) else [items]
        if not all(isinstance(item, str) for item in items):
            raise self.refusal(value)
        names = tuple(dict.fromkeys(filter(None, (str(item).strip() for item in items))))
        if len(names) > self.max_length:
            raise ValueError(f"must be {self.accepts}; got {len(names):,} of them.")
        return names

    def text(self, value: tuple[str, ...]) -> str:
        return ",".join(_TO_ESCAPE.sub(lambda sign: quote(sign[0]), name) for name in value)

    def spoken(self, value: tuple[str, ...]) -> str:
        return ", ".join(value)
