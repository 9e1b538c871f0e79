"""One run from its inputs to its folder, for the plugin and the commands alike."""
