"""The proof at scale: enumeration, kernels, shards, their ledger, and certificates."""
