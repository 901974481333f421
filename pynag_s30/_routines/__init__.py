"""The NAG-shaped routines: grids of strikes by expiries, with NAG's arguments and constraints."""
