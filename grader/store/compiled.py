"""A statement as its driver needs it. SQLAlchemy writes the SQL and converts the values."""

from collections.abc import Callable, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from sqlalchemy import Dialect, Insert, Select, TextClause, Update

Values = Mapping[str, Any]
Rows = list[list[Any]]
Statement = Select[*tuple[Any, ...]] | Insert | Update | TextClause


class Outcome(NamedTuple):
    rows: Rows
    changed: int


class Compiled:
    def __init__(self, statement: Statement, dialect: Dialect, given: list[str]) -> None:
        if not dialect.positional:
            dialect = type(dialect)(paramstyle="numeric_dollar")  # type: ignore[call-arg]
        compiled: Any = statement.compile(dialect=dialect, column_keys=given)
        defaults = {column.key: column.default for column in compiled.insert_prefetch}
        self.sql: str = compiled.string
        self._dialect = dialect
        self._parameters = [
            _parameter(compiled.binds[name], defaults.get(name), dialect)
            for name in compiled.positiontup
        ]
        columns = () if isinstance(statement, TextClause) else statement.exported_columns
        self._types = [column.type.dialect_impl(dialect) for column in columns]
        self._readers: list[tuple[int, Callable[[Any], Any]]] | None = None

    def parameters(self, values: Values) -> list[Any]:
        return [write(find(values)) if write else find(values) for find, write in self._parameters]

    def read(self, rows: Sequence[Sequence[Any]], type_code: Callable[[int], Any]) -> Rows:
        """Convert the driver's rows. `type_code` gives the driver's own type of a column."""
        if rows and self._readers is None:
            self._readers = [
                (index, reader)
                for index, kind in enumerate(self._types)
                if (reader := kind.result_processor(self._dialect, type_code(index)))
            ]
        converted = list(map(list, rows))
        for row in converted:
            for index, convert in self._readers or ():
                if row[index] is not None:
                    row[index] = convert(row[index])
        return converted


Call = tuple[Compiled, list[Any]]


def _parameter(bind: Any, default: Any, dialect: Dialect) -> tuple[Callable[[Values], Any], Any]:
    """How to find a value, and how to convert it, if at all."""

    def unasked(values: Values) -> Any:
        if default is None:
            return bind.effective_value
        return default.arg(None) if default.is_callable else default.arg

    find = itemgetter(bind.key) if bind.required and default is None else unasked
    return find, bind.type.dialect_impl(dialect).bind_processor(dialect)
