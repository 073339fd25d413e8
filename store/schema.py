"""The whole schema, and bringing a database up to it."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select

import fuzzytour.migrations
from fuzzytour.store.database import Database
from fuzzytour.store.errors import SchemaError
from fuzzytour.store.tables import metadata

__all__ = ["check_schema", "metadata", "migrate"]

_MIGRATION_LOCK = int.from_bytes(b"fuzzytou")


def migrate(database: Database, revision: str = "head") -> None:
    """Apply the missing migrations in one transaction. Safe to run twice, and from two machines at once."""
    with database.writing() as connection:
        if not database.is_sqlite:
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        _known_revision(connection)
        config = _config()
        config.attributes["connection"] = connection
        command.upgrade(config, revision)


def check_schema(database: Database) -> None:
    """Refuse a database that is not at this code's revision."""
    with database.reading() as connection:
        revision = _known_revision(connection)
    head = ScriptDirectory.from_config(_config()).get_current_head()
    if revision != head:
        found = "has no tables yet" if revision is None else f"is at revision {revision}, and this code needs {head}"
        raise SchemaError(f"the database {found}: run `fuzzytour migrate`")


def _known_revision(connection: Connection) -> str | None:
    revision = MigrationContext.configure(connection).get_current_revision()
    known = [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]
    if revision is not None and revision not in known:
        raise SchemaError(
            f"the database is at revision {revision}, which is newer than this fuzzytour (it knows up to {known[0]}): "
            "upgrade fuzzytour, or restore a backup from before the migration"
        )
    return revision


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(Path(fuzzytour.migrations.__file__).parent).replace("%", "%%"))
    return config
