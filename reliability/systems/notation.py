"""Structures and fault trees as text. The text is tokenised and parsed; it is never evaluated as code."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from .errors import MAX_CHARACTERS, MAX_DEPTH, MAX_NAME_LENGTH, MAX_PLACES, ModelError, check_limit
from .structure import IN, OUT, Network, Structure, Vote, block_names, cycle_error, network, parallel, series

_WORD = r"""(?:(?!->)[^\s,()="'<>])+"""
_TOKEN = re.compile(
    rf"""(?P<space>\s+)|(?P<sign>->|[,()=])|(?P<quoted>"(?:[^"\n]|"")+"|'[^'\n]+')|(?P<word>{_WORD}(?: +{_WORD})*)"""
)
_DIAGRAM_GROUPS = ("series", "parallel", "at_least", "network")
_TREE_GATES = ("or", "and", "vote", "network")


class _Token(NamedTuple):
    kind: str
    text: str
    offset: int


@dataclass
class _Call:
    function: str
    count: int
    routes: list[list["_Call | _Token"]]


def parse_structure(text: str) -> Structure:
    """Read a block diagram made of ``series``, ``parallel``, ``at_least`` and ``network``.

    A block may appear more than once. Further lines of the form ``name = expression`` define named parts.

    >>> block_names(parse_structure("series(0042, at_least(2, m1, m2, Frézka č. 3))"))
    ('0042', 'm1', 'm2', 'Frézka č. 3')
    """
    return _Parser(text, _DIAGRAM_GROUPS).parse()


def parse_fault_tree(text: str) -> Structure:
    """Read a fault tree of ``or``, ``and`` and ``vote`` gates, whose events are the failures of blocks.

    >>> parse_fault_tree("or(saw, and(wash1, wash2))") == parse_structure("series(saw, parallel(wash1, wash2))")
    True
    """
    return _Parser(text, _TREE_GATES).parse()


def format_structure(structure: Structure, *, fault_tree: bool = False) -> str:
    """The text that `parse_structure`, or `parse_fault_tree`, reads back as the same structure."""
    if isinstance(structure, str):
        plain = re.fullmatch(_WORD, structure) and structure not in ("in", "out")
        return structure if plain else '"' + structure.replace('"', '""') + '"'
    parts = [format_structure(part, fault_tree=fault_tree) for part in structure.parts]
    all_needed, one_needed, some_needed, _ = _TREE_GATES if fault_tree else _DIAGRAM_GROUPS
    if isinstance(structure, Network):
        names = dict(enumerate(parts)) | {IN: "in", OUT: "out"}
        return f"network({', '.join(f'{names[start]} -> {names[end]}' for start, end in structure.links)})"
    if structure.is_series or structure.needed == 1:
        return f"{all_needed if structure.is_series else one_needed}({', '.join(parts)})"
    return f"{some_needed}({structure.failures_to_stop if fault_tree else structure.needed}, {', '.join(parts)})"


class _Parser:
    def __init__(self, text: str, functions: tuple[str, ...]) -> None:
        check_limit("characters", len(text), MAX_CHARACTERS)
        self.text = text
        self.functions = functions
        self.tokens = self._tokenise()
        self.position = 0
        self.definitions: dict[str, _Call | _Token] = {}
        self.resolved: dict[str, Structure] = {}
        self.open_names: list[str] = []

    def parse(self) -> Structure:
        if self.tokens[0].kind == "end":
            raise ModelError("The structure is empty.")
        top = self.tokens[0] if self.tokens[1].kind == "=" else self._expression(0)
        while self.tokens[self.position].kind != "end":
            if self.tokens[self.position + 1].kind != "=":
                raise self._unexpected(self.tokens[self.position])
            name = self._take("word", "quoted").text
            self._take("=")
            if name in self.definitions:
                raise ModelError("%(name)r is defined twice.", name=name)
            self.definitions[name] = self._expression(0)
        structure = self._build(top, 0)
        for name in self.definitions:
            if name not in self.resolved:
                raise ModelError("%(name)r is defined but not used. The first line is the whole.", name=name)
        block_names(structure)
        return structure

    def _tokenise(self) -> list[_Token]:
        tokens, offset = [], 0
        while offset < len(self.text):
            match = _TOKEN.match(self.text, offset)
            if match is None:
                raise self._unexpected(_Token("sign", self.text[offset], offset))
            kind, text = str(match.lastgroup), match.group()
            if kind == "quoted":
                text = text[1:-1].replace('""', '"') if text[0] == '"' else text[1:-1]
            if kind != "space":
                check_limit("characters in a name", len(text), MAX_NAME_LENGTH)
                tokens.append(_Token(text if kind == "sign" else kind, text, offset))
            offset = match.end()
        return [*tokens, _Token("end", "", offset)]

    def _unexpected(self, token: _Token) -> ModelError:
        if token.kind == "end":
            return ModelError("The structure ends too early: a block or a closing bracket is missing.")
        return ModelError(
            "Unexpected %(text)r in line %(line)d of the structure, at character %(column)d.",
            text=token.text,
            line=self.text.count("\n", 0, token.offset) + 1,
            column=token.offset - self.text.rfind("\n", 0, token.offset),
        )

    def _take(self, *kinds: str) -> _Token:
        token = self.tokens[self.position]
        if token.kind not in kinds:
            raise self._unexpected(token)
        self.position += 1
        return token

    def _skip(self, kind: str) -> bool:
        found = self.tokens[self.position].kind == kind
        self.position += found
        return found

    def _expression(self, depth: int) -> _Call | _Token:
        token = self._take("word", "quoted")
        if token.kind == "quoted" or not self._skip("("):
            return token
        check_limit("levels of nesting", depth + 1, MAX_DEPTH)
        call = _Call(token.text.lower(), 0, [])
        if call.function not in self.functions:
            raise ModelError(
                "Unknown group %(name)r: use %(known)s. Put a block's name in quotes if it has brackets.",
                name=token.text,
                known=", ".join(self.functions),
            )
        if call.function in ("at_least", "vote"):
            count = self._take("word", "quoted").text
            if not re.fullmatch(r"-?[0-9]+", count):
                raise ModelError("%(name)s needs a whole number first, as in %(name)s(2, a, b, c).", name=call.function)
            call.count = int(count)
            self._take(",")
        while not self._skip(")"):
            call.routes.append([self._expression(depth + 1)])
            while call.function == "network" and self._skip("->"):
                call.routes[-1].append(self._expression(depth + 1))
            if self.tokens[self.position].kind != ")":
                self._take(",")
        return call

    def _build(self, item: _Call | _Token, depth: int) -> Structure:
        # A named part is a level of its own, so that a long chain of names cannot exhaust the stack.
        check_limit("levels of nesting", depth, MAX_DEPTH)
        if isinstance(item, _Token):
            return self._named(item.text, depth) if item.text in self.definitions else item.text
        if item.function == "network":
            return self._network(item, depth)
        parts = tuple([self._build(route[0], depth + 1) for route in item.routes])
        if item.function in ("series", "or"):
            return series(*parts)
        if item.function in ("parallel", "and"):
            return parallel(*parts)
        if not 1 <= item.count <= len(parts):
            raise ModelError("%(name)s asks for %(k)d of %(n)d parts.", name=item.function, k=item.count, n=len(parts))
        return Vote(parts, item.count if item.function == "at_least" else len(parts) - item.count + 1)

    def _named(self, name: str, depth: int) -> Structure:
        if name in self.open_names:
            raise cycle_error([*self.open_names[self.open_names.index(name) :], name])
        if name not in self.resolved:
            self.open_names.append(name)
            self.resolved[name] = self._build(self.definitions[name], depth + 1)
            self.open_names.pop()
        return self.resolved[name]

    def _network(self, call: _Call, depth: int) -> Network:
        links: list[tuple[Structure | None, Structure | None]] = []
        places = 0
        for route in call.routes:
            if len(route) < 2:
                raise ModelError("A network is a list of routes, as in network(in -> a -> b -> out, a -> c -> out).")
            stations: list[Structure | None] = []
            for number, item in enumerate(route):
                if isinstance(item, _Token) and item.kind == "word" and item.text in ("in", "out"):
                    if number != (0 if item.text == "in" else len(route) - 1):
                        raise self._unexpected(item)
                    stations.append(None)
                else:
                    stations.append(part := self._build(item, depth + 1))
                    places += 1 if isinstance(part, str) else part.places
                    check_limit("places in the structure", places, MAX_PLACES)
            links.extend(pairwise(stations))
        return network(links)
