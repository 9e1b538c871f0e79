"""IEC 61966-5: colour characterisation of plasma and other self-emissive displays."""
