"""A sitting can be handed in before its drafts are graded."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column(
        "sittings",
        sa.Column("drafts_pending", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
