! What pynag_s30/_surface/smiles.py calls: it fits many stocks, and reads many smiles, in parallel.
! Each list of `starts` counts from 0, and ends with the total.
module s30_surfaces
   use, intrinsic :: iso_c_binding, only: c_double, c_int
   use s30_host, only: enter_wide, hold_traps, leave_wide, restore_traps
   use s30_kinds, only: int64
   use s30_smile_fit, only: quote
   use s30_smile_grid, only: diffuse, grid, grid_for, node_count, read_price
   use s30_stock_fit, only: fit_stock
   use s30_threads, only: most_threads, team_size
   implicit none
   private
   public :: s30_smile_nodes, s30_fit_smiles, s30_read_smiles

   ! A smile ends where its time value falls under this, or so near the grid's end that it feels it.
   real(c_double), parameter :: least_time_value = 1.0e-30_c_double
   integer, parameter :: margin = 7

   integer(int64), parameter :: cost_of_a_smile = 1000  ! to read, as s30_threads counts work

contains

   integer(c_int) function s30_smile_nodes() bind(c)
      s30_smile_nodes = node_count
   end function s30_smile_nodes

   subroutine s30_fit_smiles(stocks, expiries, strikes, expiry_starts, quote_starts, quotes, &
      scales, time_values, variances, steps) bind(c)
      integer(c_int), value :: stocks, expiries, strikes
      integer(c_int), intent(in) :: expiry_starts(stocks + 1), quote_starts(expiries + 1)
      type(quote), intent(in) :: quotes(strikes)
      real(c_double), intent(out) :: scales(2, expiries)
      real(c_double), dimension(node_count, expiries), intent(out) :: time_values, variances
      integer(c_int), intent(out) :: steps(expiries)
      integer(c_int) :: traps, x87, stock, first, last

      !$omp parallel num_threads(max(min(most_threads(), stocks), 1)) &
      !$omp private(traps, x87, first, last)
      traps = hold_traps()
      x87 = enter_wide()
      !$omp do schedule(monotonic: dynamic)
      do stock = 1, stocks
         first = expiry_starts(stock) + 1_c_int
         last = expiry_starts(stock + 1)
         call fit_stock(quotes, quote_starts(first:last + 1), scales(:, first:last), &
            time_values(:, first:last), variances(:, first:last), steps(first:last))
      end do
      !$omp end do
      call leave_wide(x87)
      call restore_traps(traps)
      !$omp end parallel
   end subroutine s30_fit_smiles

   ! Each time lies a share of the way from the expiry `earlier`, or from today if that is -1, to
   ! the expiry `later`. A row of `found` is x, held within the smile's ends, and then read_price
   ! there.
   subroutine s30_read_smiles(expiries, times, rows, scales, time_values, variances, steps, &
      earlier, later, shares, row_starts, x, found) bind(c)
      integer(c_int), value :: expiries, times, rows
      real(c_double), intent(in) :: scales(2, 0:expiries - 1)
      real(c_double), dimension(node_count, 0:expiries - 1), intent(in) :: time_values, variances
      integer(c_int), intent(in) :: steps(0:expiries - 1), earlier(times), later(times)
      real(c_double), intent(in) :: shares(times), x(rows)
      integer(c_int), intent(in) :: row_starts(times + 1)
      real(c_double), intent(out) :: found(0:3, rows)
      real(c_double) :: values(node_count)
      type(grid) :: mesh
      integer(c_int) :: traps, x87, k

      !$omp parallel num_threads(max(min(team_size(times*cost_of_a_smile), int(times)), 1)) &
      !$omp private(traps, x87, values, mesh)
      traps = hold_traps()
      x87 = enter_wide()
      !$omp do schedule(monotonic: dynamic)
      do k = 1, times
         mesh = grid_for(scales(:, later(k)))
         values = time_values(:, later(k))
         if (shares(k) < 1) then
            values = 0
            if (earlier(k) >= 0) values = time_values(:, earlier(k))
            call diffuse(mesh, shares(k)*variances(:, later(k)), int(steps(later(k))), values)
         end if
         call read_smile(mesh, values, x(row_starts(k) + 1:row_starts(k + 1)), &
            found(:, row_starts(k) + 1:row_starts(k + 1)))
      end do
      !$omp end do
      call leave_wide(x87)
      call restore_traps(traps)
      !$omp end parallel
   end subroutine s30_read_smiles

   pure subroutine read_smile(mesh, time_values, x, found)
      type(grid), intent(in) :: mesh
      real(c_double), intent(in) :: time_values(node_count), x(:)
      real(c_double), intent(out) :: found(0:, :)
      real(c_double) :: lowest, highest
      integer :: i

      associate (nodes => mesh%nodes(1 + margin:node_count - margin), &
         values => time_values(1 + margin:node_count - margin))
         lowest = minval(nodes, values >= least_time_value)
         highest = maxval(nodes, values >= least_time_value)
      end associate
      do i = 1, size(x)
         found(0, i) = max(min(x(i), highest), lowest)
         found(1:, i) = read_price(mesh, time_values, found(0, i))
      end do
   end subroutine read_smile
end module s30_surfaces
