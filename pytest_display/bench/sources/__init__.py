"""Pattern sources: what puts a picture on the display."""
