"""CQL queries as SQL conditions."""

import operator
import re
import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import sqlalchemy as sa
from cql.lexer import CQLLexer, CQLLexerError
from cql.parser import CQLParser12, CQLParserError, CQLSearchClause, CQLTriple

from eck_shared.db.database import Condition
from eck_shared.errors import BadInputError

ANYWHERE = "cql.serverchoice"
_LONGEST_QUERY = 8000
_MOST_CLAUSES = 100
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARISONS |= {"=": operator.eq, "==": operator.eq, "<>": operator.ne}
_SYNONYMS = {"exact": "==", "scr": "=", "cql.anywhere": ANYWHERE, "cql.keywords": ANYWHERE}
_parsing = threading.Lock()


@dataclass(frozen=True)
class Clause:
    index: str  # in lower case
    relation: str
    term: str  # with its masks and backslashes

    @property
    def literal(self) -> str:
        return re.sub(r"\\(.)", r"\1", self.term)

    def unsupported(self) -> BadInputError:
        message = f"{self.index} cannot be searched with the relation {self.relation!r}."
        return BadInputError("query-relation", message)


Index = Callable[[Clause], Condition]


def condition_of(query: str, indexes: Mapping[str, Index]) -> Condition:
    """The keys of `indexes` are in lower case. A bad query's error code starts with `query-`."""
    if len(query) > _LONGEST_QUERY:
        raise BadInputError("query-too-long", f"A query can have {_LONGEST_QUERY:,} characters.")
    try:
        with _parsing:
            parsed = _parser().parse(query)
    except (CQLLexerError, CQLParserError) as error:
        raise BadInputError("query-syntax", f"This is not CQL: {error.args[0]}") from error
    if parsed is None:
        raise BadInputError("query-syntax", "This is not CQL: the query is incomplete.")
    if parsed.root.sortSpecs:
        raise BadInputError("query-sort", "Results cannot be sorted.")
    return _condition(parsed.root, indexes, iter(range(_MOST_CLAUSES)))


@cache
def _parser() -> CQLParser12:
    lexer: Any = CQLLexer()  # the parser's annotation names the wrong class
    parser = CQLParser12()
    lexer.build()
    parser.build(lexer)
    return parser


def _condition(
    node: CQLTriple | CQLSearchClause, indexes: Mapping[str, Index], budget: Iterator[int]
) -> Condition:
    if isinstance(node, CQLSearchClause):
        return _clause(node, indexes)
    if next(budget, None) is None:
        raise BadInputError("query-too-long", f"A query can have {_MOST_CLAUSES} operators.")
    boolean = node.operator.value.lower()
    if boolean == "prox" or node.operator.modifiers:
        raise BadInputError("query-boolean", "Clauses can be joined only by and, or and not.")
    left, right = (_condition(side, indexes, budget) for side in (node.left, node.right))
    if boolean == "not":
        return left & ~sa.func.coalesce(right, False, type_=sa.Boolean)  # NULL is no match
    return left & right if boolean == "and" else left | right


def _clause(node: CQLSearchClause, indexes: Mapping[str, Index]) -> Condition:
    if node.relation and node.relation.modifiers:
        raise BadInputError("query-modifier", "A relation cannot have modifiers.")
    name = str(node.index or ANYWHERE).lower()
    name = _SYNONYMS.get(name, name)
    relation = str(node.relation.comparitor if node.relation else "=").lower().removeprefix("cql.")
    if name == "cql.allrecords":
        return sa.true()
    index = indexes.get(name) or indexes.get(f"dc.{name}")
    if index is None:
        raise BadInputError("query-index", f"There is no index {str(node.index)!r} to search.")
    name = name if name in indexes else f"dc.{name}"
    return index(Clause(name, _SYNONYMS.get(relation, relation), node.term))


def text_index(column: sa.ColumnElement[Any]) -> Index:
    """Whole values of a column. With `=`, the masks `*` and `?` work and case is ignored."""

    def search(clause: Clause) -> Condition:
        match clause.relation:
            case "=" if re.search(r"(?<!\\)[*?]", clause.term):
                return column.ilike(re.sub(r"\\.|[*?%_]", _as_like, clause.term), escape="\\")
            case "=" | "==":
                return column == clause.literal
            case "<>":
                return column != clause.literal
            case "any":
                return column.in_(clause.literal.split())
        raise clause.unsupported()

    return search


def _as_like(match: re.Match[str]) -> str:
    return {"*": "%", "?": "_"}.get(match[0]) or "\\" + match[0][-1]


def ordered_index(column: sa.ColumnElement[Any], read: Callable[[str], Any]) -> Index:
    """An index of numbers, tiers or times. `read` raises ValueError for any other term."""

    def search(clause: Clause) -> Condition:
        compare = _COMPARISONS.get(clause.relation)
        try:
            if clause.relation == "any":
                return column.in_([read(word) for word in clause.literal.split()])
            if compare is None:
                raise clause.unsupported()
            condition: Condition = compare(column, read(clause.literal))
        except ValueError as error:
            message = f"{clause.literal!r} is not a value of {clause.index}."
            raise BadInputError("query-term", message) from error
        return condition

    return search


def choice_index(choices: Mapping[str, Condition]) -> Index:
    """A few named states."""

    def search(clause: Clause) -> Condition:
        if clause.relation not in ("=", "==", "any", "<>"):
            raise clause.unsupported()
        words = clause.literal.lower().split()
        if not words or not set(words) <= set(choices):
            message = f"{clause.index} is one of {', '.join(choices)}, not {clause.literal!r}."
            raise BadInputError("query-term", message)
        condition = sa.or_(*(choices[word] for word in words))
        return ~condition if clause.relation == "<>" else condition

    return search
