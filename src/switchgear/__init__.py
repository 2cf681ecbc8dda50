"""A registration hub for retail energy markets. These modules are internal: build on the API and the commands."""
