"""Studies, problems stored by name, and schedules with their firings."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_ROW_NUMBER = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_INDEXES = [
    ("studies", ["owner", "number"]),
    ("studies", ["schedule_id", "number"]),
    ("study_problems", ["digest"]),
    ("named_problems", ["digest"]),
    ("schedules", ["owner", "number"]),
    ("schedules", ["next_run_at"]),
    ("firings", ["fired_at"]),
    ("firings", ["schedule_number", "number"]),
]


def upgrade() -> None:
    _create_studies()
    _create_schedules()
    for table, columns in _INDEXES:
        op.create_index("_".join(["ix", table, *columns]), table, columns)


def _create_studies() -> None:
    _create_owned(
        "studies",
        sa.Column("schedule_id", sa.Text),
        sa.Column("runs", sa.Integer, nullable=False),
        sa.Column("cancelled", sa.Boolean, nullable=False),
        sa.Column("plan", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "study_problems",
        sa.Column("study_number", sa.BigInteger, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("study_number", "digest", name="pk_study_problems"),
        sa.ForeignKeyConstraint(
            ["study_number"], ["studies.number"], name="fk_study_problems_study_number", ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["digest"], ["problems.digest"], name="fk_study_problems_digest"),
    )
    op.create_table(
        "named_problems",
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("understood", sa.Text, nullable=False),
        sa.Column("updated_at", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("owner", "name", name="pk_named_problems"),
        sa.ForeignKeyConstraint(["digest"], ["problems.digest"], name="fk_named_problems_digest"),
    )


def _create_schedules() -> None:
    _create_owned(
        "schedules",
        sa.Column("cron", sa.Text, nullable=False),
        sa.Column("timezone", sa.Text, nullable=False),
        sa.Column("missed", sa.Text, nullable=False),
        sa.Column("overlap", sa.Text, nullable=False),
        sa.Column("paused", sa.Boolean, nullable=False),
        sa.Column("next_run_at", sa.Double),
        sa.Column("revision", sa.BigInteger, nullable=False),
        sa.Column("study", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "firings",
        sa.Column("number", _ROW_NUMBER, nullable=False),
        sa.Column("schedule_number", sa.BigInteger, nullable=False),
        sa.Column("due_at", sa.Double),
        sa.Column("fired_at", sa.Double, nullable=False),
        sa.Column("outcome", sa.Text, nullable=False),
        sa.Column("note", sa.Text),
        sa.Column("study_id", sa.Text),
        sa.PrimaryKeyConstraint("number", name="pk_firings"),
        sa.ForeignKeyConstraint(
            ["schedule_number"], ["schedules.number"], name="fk_firings_schedule_number", ondelete="CASCADE"
        ),
        sa.UniqueConstraint("schedule_number", "due_at", name="uq_firings_schedule_number_due_at"),
        sqlite_autoincrement=True,
    )


def _create_owned(table: str, *columns: sa.Column[Any]) -> None:
    op.create_table(
        table,
        sa.Column("number", _ROW_NUMBER, nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("request_digest", sa.Text, nullable=False),
        *columns,
        sa.PrimaryKeyConstraint("number", name=f"pk_{table}"),
        sa.UniqueConstraint("id", name=f"uq_{table}_id"),
        sa.UniqueConstraint("owner", "idempotency_key", name=f"uq_{table}_owner_idempotency_key"),
        sqlite_autoincrement=True,
    )
