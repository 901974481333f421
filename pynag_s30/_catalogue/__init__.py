"""The one description of each model and routine.

The build reads it too, before NumPy or the compiled core exist, so it imports neither.
"""
