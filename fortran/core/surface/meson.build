# Only the Python package has surfaces.
surfaces = static_library(
  'surfaces',
  's30_cholesky.f90',
  's30_smile_fit.f90',
  's30_smile_grid.f90',
  's30_stock_fit.f90',
  's30_surfaces.f90',
  build_by_default: false,
  link_with: base,
  dependencies: runtime,
)
