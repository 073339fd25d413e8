"""Jobs with their problems, results and traces; keys, workers and counters."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_JOB_INDEXES = {
    "ix_jobs_single": (["owner", "number"], "study_id IS NULL"),
    "ix_jobs_single_state": (["owner", "state", "number"], "study_id IS NULL"),
    "ix_jobs_single_name": (["owner", "name", "number"], "study_id IS NULL AND name IS NOT NULL"),
    "ix_jobs_single_solver": (["owner", "solver", "number"], "study_id IS NULL"),
    "ix_jobs_single_finished": (["finished_at"], "study_id IS NULL AND finished_at IS NOT NULL"),
    "ix_jobs_study": (["study_id", "number"], "study_id IS NOT NULL"),
    "ix_jobs_study_state": (["study_id", "state", "number"], "study_id IS NOT NULL"),
    "ix_jobs_idempotency": (["owner", "idempotency_key"], "idempotency_key IS NOT NULL"),
}


def upgrade() -> None:
    op.create_table(
        "problems",
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_problems"),
    )
    _create_jobs()
    _create_job_part("results", sa.Column("document", sa.LargeBinary, nullable=False))
    _create_job_part("checkpoints", sa.Column("best_order", sa.LargeBinary, nullable=False))
    _create_job_part(
        "trace_batches",
        sa.Column("last_seq", sa.BigInteger, nullable=False),
        sa.Column("events", sa.LargeBinary, nullable=False),
        key=("job_number", "last_seq"),
    )
    op.create_table(
        "api_keys",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("revoked_at", sa.Double),
        sa.PrimaryKeyConstraint("name", name="pk_api_keys"),
        sa.UniqueConstraint("digest", name="uq_api_keys_digest"),
    )
    op.create_table(
        "workers",
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("slots", sa.Integer, nullable=False),
        sa.Column("seen_at", sa.Double, nullable=False),
        sa.Column("consumed_at", sa.Double),
        sa.PrimaryKeyConstraint("id", name="pk_workers"),
    )
    op.create_table(
        "counters",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("bucket", sa.Integer, nullable=False),
        sa.Column("shard", sa.Integer, nullable=False),
        sa.Column("events", sa.BigInteger, nullable=False),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.PrimaryKeyConstraint("name", "bucket", "shard", name="pk_counters"),
    )


def _create_jobs() -> None:
    op.create_table(
        "jobs",
        sa.Column("number", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("study_id", sa.Text),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("priority", sa.Integer, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("solver", sa.Text, nullable=False),
        sa.Column("ranking", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("understood", sa.Text),
        sa.Column("created_at", sa.Double, nullable=False),
        sa.Column("started_at", sa.Double),
        sa.Column("finished_at", sa.Double),
        sa.Column("attempts", sa.Integer, nullable=False, server_default="0"),
        sa.Column("claims", sa.Integer, nullable=False, server_default="0"),
        sa.Column("worker", sa.Text),
        sa.Column("pid", sa.Integer),
        sa.Column("lease_until", sa.Double),
        sa.Column("cancel_requested", sa.Boolean, nullable=False, server_default=sa.text("false")),
        sa.Column("status", sa.Text),
        sa.Column("rank", sa.Double),
        sa.Column("bound", sa.Double),
        sa.Column("seconds", sa.Double),
        sa.Column("iteration", sa.BigInteger),
        sa.Column("error", sa.Text),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("request_digest", sa.Text),
        sa.Column("problem_digest", sa.Text, nullable=False),
        sa.Column("settings", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("number", name="pk_jobs"),
        sa.UniqueConstraint("id", name="uq_jobs_id"),
        sa.ForeignKeyConstraint(["problem_digest"], ["problems.digest"], name="fk_jobs_problem_digest"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_jobs_problem_digest", "jobs", ["problem_digest"])
    op.create_index("ix_jobs_queue", "jobs", ["state", sa.text("priority DESC"), "number"])
    for name, (columns, condition) in _JOB_INDEXES.items():
        only = sa.text(condition)
        unique = name == "ix_jobs_idempotency"
        op.create_index(name, "jobs", columns, unique=unique, sqlite_where=only, postgresql_where=only)


def _create_job_part(name: str, *columns: sa.schema.SchemaItem, key: tuple[str, ...] = ("job_number",)) -> None:
    op.create_table(
        name,
        sa.Column("job_number", sa.BigInteger, nullable=False),
        *columns,
        sa.PrimaryKeyConstraint(*key, name=f"pk_{name}"),
        sa.ForeignKeyConstraint(["job_number"], ["jobs.number"], name=f"fk_{name}_job_number", ondelete="CASCADE"),
    )
