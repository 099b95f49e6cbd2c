"""Format 1 of the job store. A released migration is never changed: a new one follows it."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    """Create the tables. Times are seconds since 1970, by the database's clock."""
    store = op.create_table("radiorel_store", sa.Column("id", sa.Text, primary_key=True))
    op.bulk_insert(store, [{"id": secrets.token_hex(16)}])
    op.create_table(
        "radiorel_jobs",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("owner", sa.Text, nullable=False),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("request_digest", sa.Text, nullable=False),
        sa.Column("volume", sa.Text, nullable=False),
        sa.Column("calculation", sa.Text, nullable=False),
        sa.Column("content_type", sa.Text, nullable=False),
        sa.Column("query", sa.JSON, nullable=False),
        sa.Column("status", sa.Text, nullable=False, index=True),
        *(
            sa.Column(name, sa.BigInteger, nullable=False, server_default="0")
            for name in ("done", "total", "bytes", "token", "attempts")
        ),
        *(sa.Column(name, sa.Double, nullable=False) for name in ("created", "held_until")),
        *(sa.Column(name, sa.Double) for name in ("started", "finished", "expires")),
        *(sa.Column(name, sa.JSON) for name in ("problem", "outcome")),
        sa.UniqueConstraint("owner", "idempotency_key", name="radiorel_jobs_idempotency"),
    )
