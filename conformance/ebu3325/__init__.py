"""EBU Tech 3325: studio monitors."""
