"""PostgreSQL, the only truth. The SQL is in migrations/ and queries/."""
