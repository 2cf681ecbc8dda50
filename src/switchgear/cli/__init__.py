"""The `switchgear` command. Each module here adds its commands to `app.app` by being imported."""
