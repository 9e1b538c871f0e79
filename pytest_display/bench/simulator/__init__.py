"""A display, a meter, a stage and an operator that exist only as a model."""
