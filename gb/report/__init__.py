"""Reports: the pytest plugin, saved counterexamples, their replay, and the page."""
