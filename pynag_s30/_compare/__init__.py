"""pynag-s30-compare, which sets our library beside a user's own NAG library."""
