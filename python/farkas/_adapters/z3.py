"""z3's `Solver` and `Optimize`, as SMT-LIB that is written here from their terms, since z3's printer has options that round."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import z3

from .._model import unsupported

WORDS = {
    **{"TRUE": "true", "FALSE": "false", "NOT": "not", "AND": "and", "OR": "or", "XOR": "xor", "IMPLIES": "=>", "IFF": "="},
    **{"EQ": "=", "DISTINCT": "distinct", "ITE": "ite", "LE": "<=", "LT": "<", "GE": ">=", "GT": ">"},
    **{"ADD": "+", "SUB": "-", "UMINUS": "-", "MUL": "*", "DIV": "/", "IDIV": "div", "MOD": "mod", "ABS": "abs"},
    **{"TO_REAL": "to_real", "TO_INT": "to_int", "IS_INT": "is_int"},
}
OPERATORS = {getattr(z3, f"Z3_OP_{name}", None): word for name, word in WORDS.items()}
COUNTS = {z3.Z3_OP_PB_AT_MOST: "<=", z3.Z3_OP_PB_LE: "<=", z3.Z3_OP_PB_AT_LEAST: ">=", z3.Z3_OP_PB_GE: ">=", z3.Z3_OP_PB_EQ: "="}
LONGEST = 200
"""A term with a longer text gets a name, so that sharing keeps the script small."""


@dataclass
class Script:
    preamble: list[str]
    assertions: list[tuple[Any, str]]
    objectives: list[tuple[Any, bool, str]]
    """Each term, whether it is maximised, and its text."""

    def text(self, only: Iterable[int] | None = None) -> str:
        """All of it, or some of the assertions and no objective."""
        chosen = self.assertions if only is None else [self.assertions[at] for at in only]
        goals = [f"({'maximize' if up else 'minimize'} {text})" for _, up, text in self.objectives if only is None]
        return "\n".join([*self.preamble, *(f"(assert {text})" for _, text in chosen), *goals, "(check-sat)\n"])


class Writer:
    def __init__(self) -> None:
        self.preamble: list[str] = []
        self.symbols: dict[tuple[bool, str], Any] = {}
        # Each term is kept with its text, since z3 gives the number of a freed term to another.
        self.texts: dict[int, tuple[Any, str]] = {}

    def write(self, root: Any, part: str) -> str:
        stack = [root]
        while stack:
            term = stack[-1]
            if not z3.is_app(term):
                raise unsupported(f"the {part} {brief(root)}", "has a quantifier")
            children = term.children()
            if waiting := [child for child in children if child.get_id() not in self.texts]:
                stack += waiting
            elif stack.pop().get_id() not in self.texts:
                try:
                    sort, text = self.sort(term.sort()), self.applied(term, [self.texts[child.get_id()][1] for child in children])
                except NotImplementedError as fault:
                    raise unsupported(f"the {part} {brief(root)}", f"has {fault}") from None
                if len(text) > LONGEST:
                    self.preamble.append(f"(define-fun farkas!{len(self.preamble)} () {sort} {text})")
                    text = f"farkas!{len(self.preamble) - 1}"
                self.texts[term.get_id()] = (term, text)
        return self.texts[root.get_id()][1]

    def declared(self, symbol: Any, declaration: str) -> str:
        name = str(symbol.name())
        key, quoted = (isinstance(symbol, z3.SortRef), name), f"|{name}|"
        if key not in self.symbols:
            if re.search(r"[|\\\r\0]|^farkas!", name):
                raise NotImplementedError(f"the name {name!r}")
            self.symbols[key] = symbol
            self.preamble.append(f"({'declare-sort' if key[0] else 'declare-fun'} {quoted} {declaration})")
        if not self.symbols[key].eq(symbol):
            raise NotImplementedError(f"a second symbol with the name {name}")
        return quoted

    def sort(self, sort: Any) -> str:
        if sort.kind() == z3.Z3_UNINTERPRETED_SORT:
            return self.declared(sort, "0")
        if sort.kind() not in (z3.Z3_BOOL_SORT, z3.Z3_INT_SORT, z3.Z3_REAL_SORT):
            raise NotImplementedError(f"the sort {sort}")
        return str(sort.name())

    def applied(self, term: Any, arguments: list[str]) -> str:
        symbol = term.decl()
        kind = symbol.kind()
        if kind == z3.Z3_OP_ANUM:
            above, _, below = term.as_string().partition("/")
            return numeral(above) if term.is_int() else f"(/ {numeral(above + '.0')} {below or 1}.0)"
        if kind == z3.Z3_OP_POWER and re.fullmatch(r"[1-9]\d*", exponent := numeral_of(term.arg(1))):
            return f"(^ {arguments[0]} {exponent})"
        if kind in COUNTS:
            limit, *weights = symbol.params()
            parts = [f"(ite {each} {numeral(weight)} 0)" for each, weight in zip(arguments, weights or [1] * len(arguments))]
            return f"({COUNTS[kind]} (+ 0 0 {' '.join(parts)}) {numeral(limit)})"
        if kind == z3.Z3_OP_UNINTERPRETED:
            domain = " ".join(self.sort(symbol.domain(at)) for at in range(symbol.arity()))
            word = self.declared(symbol, f"({domain}) {self.sort(symbol.range())}")
        elif kind in OPERATORS:
            word = OPERATORS[kind]
            if len(arguments) == 1 and kind in (z3.Z3_OP_ADD, z3.Z3_OP_SUB, z3.Z3_OP_MUL, z3.Z3_OP_DISTINCT):
                return "true" if word == "distinct" else arguments[0]
            if not arguments and word in ("and", "or"):
                return "true" if word == "and" else "false"
        else:
            raise NotImplementedError(f"the operator {symbol.name()}")
        return f"({word} {' '.join(arguments)})" if arguments else word


def numeral(number: object) -> str:
    return f"(- {str(number)[1:]})" if str(number).startswith("-") else str(number)


def numeral_of(term: Any) -> str:
    return str(term.as_string()) if z3.is_app_of(term, z3.Z3_OP_ANUM) else ""


def brief(term: Any) -> str:
    text = " ".join(str(term).split())
    return text if len(text) <= 120 else f"{text[:117]}..."


def objectives(model: Any) -> list[tuple[Any, bool]]:
    """z3 hands out `maximize(t)` as -t, to be minimised. Only its listing tells that from `minimize(-t)`, and only a sign rests on it."""
    if not isinstance(model, z3.Optimize) or not (terms := list(model.objectives())):
        return []
    commands = re.findall(r"^\((maximize|minimize|assert-soft)\b(.*?)(?=^\()", model.sexpr(), re.MULTILINE | re.DOTALL)
    groups = [str(re.findall(r":id (.*)\)\s*$", rest)) if word == "assert-soft" else f"{word} {at}" for at, (word, rest) in enumerate(commands)]
    senses = [group.startswith("maximize") for group in dict.fromkeys(groups)]
    senses = senses if len(senses) == len(terms) else [False] * len(terms)
    return [(term.arg(0), True) if up and z3.is_app_of(term, z3.Z3_OP_UMINUS) else (term, False) for term, up in zip(terms, senses)]


def guards(model: Any) -> list[Any]:
    """The Boolean constants that stand only before an implication: how z3 hands out what `assert_and_track` was given."""
    found, rest = {}, [term for term, _ in objectives(model)]
    for term in model.assertions():
        is_guarded = z3.is_implies(term) and z3.is_const(term.arg(0)) and z3.is_app_of(term.arg(0), z3.Z3_OP_UNINTERPRETED)
        if is_guarded:
            found[term.arg(0).get_id()] = term.arg(0)
        rest.append(term.arg(1) if is_guarded else term)
    seen = set()
    while found and rest:
        if (term := rest.pop()).get_id() not in seen:
            seen.add(term.get_id())
            found.pop(term.get_id(), None)
            rest += term.children()
    return list(found.values())


def read(model: Any, assuming: Iterable[Any]) -> Script:
    writer = Writer()
    assertions = [(term, writer.write(term, "assertion")) for term in [*model.assertions(), *assuming]]
    return Script(writer.preamble, assertions, [(term, up, writer.write(term, "objective")) for term, up in objectives(model)])
