"""From a dataset and a need to the readings that bear on it. docs/evidence.md has the rules."""
