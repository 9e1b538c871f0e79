"""What moves the meter: a person or a stage."""
