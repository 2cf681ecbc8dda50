"""Posts each participant's feed to its own endpoints."""
