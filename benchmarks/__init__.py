"""Speed as ratios against a peer or a floor, both taken in one run."""
