"""Reports: the pytest plugin, saved counterexamples, drawings and the page."""
