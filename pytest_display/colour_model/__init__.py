"""The colour model of IEC 61966-5, loaded from the results of a run."""
