"""Our own files. ``formats.results`` is one too, at the path that it was released under."""
