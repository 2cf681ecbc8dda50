"""The door to customers: letters, and the private pages that they link to."""
