"""Derives, at build time, the sources that follow from pynag_s30/_products."""
