"""The build writes this module, from the version in meson.build."""

__version__: str
