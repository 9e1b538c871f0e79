"""DICOM PS3.14: the grey scale of medical displays."""
