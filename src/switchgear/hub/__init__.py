"""The use cases. Every door (GraphQL, files, the command line) and every job goes through these."""
