import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from senalero.store.database import CannotOpen, Database
from senalero.store.tables import Base


def test_the_migrations_build_the_tables_that_the_code_uses_with_durable_commits(tmp_path):
    database = Database(tmp_path / "año 100% nuevo?")
    with database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
        assert [connection.scalar(text(f"PRAGMA {name}")) for name in ("journal_mode", "synchronous")] == ["wal", 2]
    database.close()


def test_data_from_a_newer_release_is_left_alone(tmp_path):
    database = Database(tmp_path)
    database.run(lambda session: session.execute(text("UPDATE alembic_version SET version_num = '9999'")))
    database.close()
    with pytest.raises(CannotOpen, match="newer"):
        Database(tmp_path)


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    file = tmp_path / "notes.db"
    file.write_text("my notes" * 100)
    with pytest.raises(CannotOpen, match="not a database"):
        Database(tmp_path, f"sqlite:///{file}")
    assert file.read_text() == "my notes" * 100
