"""A volatility surface: fitting one to raw quotes, and pricing on it."""
