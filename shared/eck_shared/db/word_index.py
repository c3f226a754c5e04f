"""Searches a column of `words.words_of` through the database's own full-text index."""

import re
from dataclasses import dataclass

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import TSQUERY

from eck_shared.db.cql import ANYWHERE, Clause
from eck_shared.db.database import Condition
from eck_shared.db.words import query_words, whole_value
from eck_shared.errors import BadInputError

_MOST_WORDS = 50


@dataclass(frozen=True)
class FullText:
    """A `cql.Index`, whose conditions are on `table`."""

    table: sa.Table
    dialect: str

    def __call__(self, clause: Clause) -> Condition:
        """`=` and `adj` find a phrase, `all` and `any` words, and `==` a whole value."""
        field = None if clause.index == ANYWHERE else clause.index
        if field and clause.relation in ("==", "<>"):
            found = self._having([whole_value(field, clause.literal)])
            return found if clause.relation == "==" else ~found
        if field and clause.relation == "=" and clause.term.startswith(("http://", "https://")):
            return self._having([whole_value(field, clause.literal)])
        words = query_words(clause.term)
        if len(words) > _MOST_WORDS or any(len(re.findall(r"\*+", word)) > 2 for word in words):
            raise BadInputError("query-term", "The term has too many words or masks.")
        if field and words == ["*"]:
            return self._having([f"@{field}"])
        if clause.relation not in ("=", "adj", "all", "any"):
            raise clause.unsupported()
        if not words:
            return sa.false()
        if clause.relation in ("=", "adj"):
            return self._phrase(field, words)
        each = [self._phrase(field, [word]) for word in words]
        return sa.and_(*each) if clause.relation == "all" else sa.or_(*each)

    def _phrase(self, field: str | None, words: list[str]) -> Condition:
        """The index finds the rows that have the words; a pattern checks where they stand."""
        stems = [stem for word in words if (stem := re.sub(r"[*?].*", "*", word)) != "*"]
        narrowed = self._having(stems) if stems else sa.true()
        if field is None and stems == words and len(words) == 1:
            return narrowed
        phrase = re.sub(r"\*+", "[^ @#]*", " ".join(words)).replace("?", "[^ @#]")
        within = f"@{re.escape(field)}( [^@]*)?" if field else ""
        return narrowed & self.table.c.words.regexp_match(f"{within} {phrase} ")

    def _having(self, words: list[str]) -> Condition:
        """Words hold no quotes, so they can stand between them. One may end in `*`."""
        if self.dialect == "postgresql":
            query = " & ".join(f"'{w.rstrip('*')}'" + ":*" * w.endswith("*") for w in words)
            split = sa.func.string_to_array(self.table.c.words, sa.literal_column("' '"))
            return sa.func.array_to_tsvector(split).bool_op("@@")(sa.cast(query, TSQUERY))
        query = " ".join(f'"{w.rstrip("*")}"' + "*" * w.endswith("*") for w in words)
        index = sa.table(f"{self.table.name}_words", sa.column("rowid"))
        found = sa.select(index.c.rowid).where(sa.column(index.name).bool_op("MATCH")(query))
        (key,) = self.table.primary_key
        return key.in_(found)
