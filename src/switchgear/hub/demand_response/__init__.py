"""The use cases of demand response that are more than a submission."""
