"""Whole orders: shards, their ledger, workers, certificates and the checker."""
