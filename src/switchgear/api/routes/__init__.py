"""The HTTP routes beside /graphql. Each module here has a list of them, named ROUTES."""
