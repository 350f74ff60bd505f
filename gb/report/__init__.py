"""The pytest plugin: it watches a test, keeps its counterexamples, and tries them again in each later run."""
