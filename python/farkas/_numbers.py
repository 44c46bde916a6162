"""Exact numbers: from floats, from the extension's JSON, and to text."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any

Number = float | Fraction


def exact(number: Number | str) -> Fraction:
    """A float is the shortest decimal that gives it back."""
    if isinstance(number, str):
        # By way of Decimal, since int() refuses a text of more than 4,300 digits.
        above, _, below = number.partition("/")
        return Fraction(Decimal(above)) / Fraction(Decimal(below or 1))
    return Fraction(number) if hasattr(number, "denominator") else Fraction(Decimal(repr(float(number))))


def scale(number: Fraction) -> Fraction:
    """That of which a tolerance is a share."""
    return max(Fraction(1), abs(number))


def spelled(number: Fraction) -> str:
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}".removesuffix("/1")


def decimal(number: Number, digits: int = 15) -> str:
    value = exact(number)
    rounded = Context(prec=digits).divide(Decimal(value.numerator), Decimal(value.denominator)).normalize()
    return f"{rounded:f}" if -5 < rounded.adjusted() < 15 else f"{rounded:e}"


@dataclass(frozen=True)
class Algebraic:
    """An irrational number: the only root of a polynomial between two fractions."""

    root_of: tuple[Fraction, ...]
    """The coefficients, from the constant up."""
    between: tuple[Fraction, Fraction]

    def __float__(self) -> float:
        def is_positive(x: Fraction) -> bool:
            return sum(c * x**power for power, c in enumerate(self.root_of)) > 0

        low, high = self.between
        while (high - low) * 2**64 > max(abs(low), abs(high), Fraction(1, 2**1100)):
            middle = (low + high) / 2
            low, high = (middle, high) if is_positive(middle) == is_positive(low) else (low, middle)
        return float(low)


Value = Fraction | bool | Algebraic


def value_of(json: Any) -> Value:
    if isinstance(json, dict):
        low, high = map(exact, json["between"])
        return Algebraic(tuple(map(exact, json["root_of"])), (low, high))
    return json if isinstance(json, bool) else exact(json)


def shown(value: Value) -> str:
    """A short fraction as it is, and any other number as a decimal, with `~` if that is rounded."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Algebraic):
        return f"~{float(value):.15g}"
    if exact(text := decimal(value)) == value:
        return text
    return spelled(value) if len(spelled(value)) <= 30 and value.denominator < 10**6 else f"~{text}"
