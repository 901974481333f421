"""Each family of models has an oracle, which shares no code with the kernels, and a report."""
