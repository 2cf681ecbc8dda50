"""Queries, mutations and subscriptions, by process. Each only says who may call it, and delegates."""
