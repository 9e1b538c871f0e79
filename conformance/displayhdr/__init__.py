"""VESA DisplayHDR: CTS 1.1 in full, and what is known of CTS 1.2."""
