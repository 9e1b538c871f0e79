"""From a dataset and a requirement to a result, and from results to verdicts."""
