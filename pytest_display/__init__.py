"""Display conformance tests for pytest."""
