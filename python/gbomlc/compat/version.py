"""The release of gboml whose surface this is."""

__version__ = "0.1.10"
