"""The database: tables, migrations at start, and the queries on them."""
