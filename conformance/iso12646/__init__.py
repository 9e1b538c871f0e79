"""ISO 12646:2015: displays for colour proofing."""
