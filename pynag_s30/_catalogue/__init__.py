"""What the descriptions in _products are made of, and the parts that they share.

The build reads them too, before NumPy or the compiled core exist, so they import neither.
"""
