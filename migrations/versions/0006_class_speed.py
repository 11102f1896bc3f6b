"""The speed of a class's clock, which late-comers take up."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("classes", sa.Column("speed", sa.Double, nullable=False, server_default="1"))
