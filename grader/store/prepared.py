"""Statements for the paths that every answer takes: compiled once, and run on the driver.

SQLAlchemy spends several times longer on executing a small statement than the database does. Here
it still writes the SQL and converts the values, so types, defaults and errors are as elsewhere.
"""

from collections.abc import Callable
from typing import Any

from sqlalchemy import Connection, Select
from sqlalchemy.orm import Session, class_mapper
from sqlalchemy.orm.attributes import instance_state

from grader.store.batches import Pending, dispatch
from grader.store.compiled import Compiled, Rows, Statement, Values
from grader.store.reading import lookups


class Prepared:
    """A statement without IN lists. An INSERT or UPDATE sets the columns that `values` names.

    One that depends on the database, such as an upsert, is given as a function of the connection.
    """

    def __init__(self, statement: Statement | Callable[[Connection], Statement]) -> None:
        self._statement = statement
        self._compiled: dict[tuple[str, ...], Compiled] = {}

    def rows(self, connection: Connection, values: Values) -> Rows:
        return self.queue(connection, values).outcome.rows

    def first(self, connection: Connection, values: Values) -> list[Any] | None:
        return next(iter(self.rows(connection, values)), None)

    def change(self, connection: Connection, values: Values) -> int:
        """The number of rows changed."""
        return self.queue(connection, values).outcome.changed

    def queue(
        self, connection: Connection, values: Values, if_nothing_changes: Exception | None = None
    ) -> Pending:
        """On a `Batching` connection it waits for company, so its errors may be raised later."""
        key = (connection.dialect.name, *values)
        if (compiled := self._compiled.get(key)) is None:
            given = self._statement
            statement = given(connection) if callable(given) else given
            compiled = self._compiled[key] = Compiled(statement, connection.dialect, list(values))
        pending = Pending(connection, (compiled, compiled.parameters(values)), if_nothing_changes)
        dispatch(pending)
        return pending


class PreparedModels:
    """A SELECT of whole models, for reading only: a change to one of them is never stored.

    Any `also` columns follow the models.
    """

    def __init__(self, statement: Select[*tuple[Any, ...]], *also: Any) -> None:
        self._mappers = [class_mapper(each["entity"]) for each in statement.column_descriptions]
        self._names = [mapper.columns.keys() for mapper in self._mappers]
        columns = (column for mapper in self._mappers for column in mapper.columns)
        self._prepared = Prepared(statement.with_only_columns(*columns, *also))

    def first(self, session: Session, values: Values) -> list[Any] | None:
        """The first row's models, with none for one that an outer join did not find."""
        row = self._prepared.first(lookups(session), values)
        if row is None:
            return None
        cells, models = iter(row), []
        for mapper, names in zip(self._mappers, self._names, strict=True):
            model = mapper.class_manager.new_instance()
            vars(model).update(zip(names, cells, strict=False))
            if mapper.relationships:
                _let_relationships_load(model, session)
            models.append(None if model.id is None else model)
        return [*models, *cells]


def _let_relationships_load(model: object, session: Session) -> None:
    """As `Session.enable_relationship_loading`, less a transaction that few requests would use."""
    state = instance_state(model)
    state.session_id, state._load_pending = session.hash_key, True
