"""A local PostgreSQL and Valkey, for the demo and the tests. Production brings its own."""
