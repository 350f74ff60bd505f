"""The one door to SCIP, and the exact finish of what it suggests."""
