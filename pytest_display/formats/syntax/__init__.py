"""How files are spelt: text, sheets, CGATS, XML and YAML. Nothing here knows of readings."""
