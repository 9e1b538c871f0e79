"""Pictures turned into pixels and video files."""
