"""Builds the wheels and archives of a release, for Linux and Windows, on x86-64 Linux."""
