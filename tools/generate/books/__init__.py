"""The books for C, Fortran and Octave."""
