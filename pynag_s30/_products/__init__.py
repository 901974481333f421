"""One file for each product: its models, its NAG routines, and its book with the Python function.

The build reads these files before NumPy or the compiled core exist. So they may import only from
_catalogue, and from _books.calling, for which the generator has a stand-in.
"""
