! Fits one stock's expiries in order, each from the one before, and drops those that contradict the
! rest or themselves.
module s30_stock_fit
   use, intrinsic :: iso_c_binding, only: c_int
   use s30_kinds, only: dp
   use s30_smile_fit, only: fit_smile, quote
   use s30_smile_grid, only: grid, grid_for, node_count, read_price
   implicit none
   private
   public :: fit_stock

   ! The fit must agree with this share of an expiry's firm quotes.
   real(dp), parameter :: least_agreement = 0.75_dp

contains

   ! Expiry j has the quotes after starts(j), up to starts(j + 1), and one of them is firm. It gets
   ! 0 `steps` if it is dropped. Its `scales` are those of the stock's grid.
   pure subroutine fit_stock(quotes, starts, scales, time_values, variances, steps)
      type(quote), intent(in) :: quotes(:)
      integer(c_int), intent(in) :: starts(:)
      real(dp), intent(out) :: scales(:, :), time_values(:, :), variances(:, :)
      integer(c_int), intent(out) :: steps(:)
      real(dp) :: at_the_money(2, size(steps)), widths(0:size(steps)), values(node_count)
      logical :: is_kept(size(steps))
      type(grid) :: mesh
      integer :: j, earlier, taken

      do j = 1, size(steps)
         at_the_money(:, j) = widths_at_the_money(quotes_of(j))
      end do
      widths = [0.0_dp, sum(at_the_money, 1)/2]
      scales(1, :) = minval(widths(1:))/5
      scales(2, :) = min(max(25*maxval(widths), &
         2*maxval(abs(log(quotes(starts(1) + 1:starts(size(starts)))%x)))), 20.0_dp)
      mesh = grid_for(scales(:, 1))

      is_kept = .true.
      j = 1
      do while (j <= size(steps))
         earlier = findloc(is_kept(:j - 1), .true., dim=1, back=.true.)
         is_kept(j) = .not. is_stale(j)
         if (is_kept(j)) then
            values = 0
            if (earlier > 0) values = time_values(:, earlier)
            call fit_smile(mesh, with_ceilings(j), widths(j), &
               max(1 - (widths(earlier)/widths(j))**2, 0.02_dp), values, variances(:, j), taken)
            time_values(:, j) = values
            steps(j) = int(taken, c_int)
            is_kept(j) = agrees(mesh, values, quotes_of(j))
         end if

         ! A dropped expiry was the ceiling of the one before, which is then fitted again.
         j = merge(earlier, following(j), earlier > 0 .and. .not. is_kept(j))
      end do
      where (.not. is_kept) steps = 0

   contains

      pure function quotes_of(expiry) result(own)
         integer, intent(in) :: expiry
         type(quote) :: own(starts(expiry + 1) - starts(expiry))

         own = quotes(starts(expiry) + 1:starts(expiry + 1))
      end function quotes_of

      ! The next that is kept, or a number past the last.
      pure integer function following(expiry)
         integer, intent(in) :: expiry

         do following = expiry + 1, size(is_kept)
            if (is_kept(following)) return
         end do
      end function following

      ! One that is bid over the asks of the next two would lift them both.
      pure logical function is_stale(expiry)
         integer, intent(in) :: expiry
         integer :: next(2)

         next = [following(expiry), following(following(expiry))]
         is_stale = next(2) <= size(is_kept)
         if (is_stale) is_stale = all(at_the_money(1, expiry) > at_the_money(2, next))
      end function is_stale

      ! Beyond an expiry's own bids, the next one's asks count as quotes with no bid.
      pure function with_ceilings(expiry) result(found)
         integer, intent(in) :: expiry
         type(quote), allocatable :: found(:), later(:)

         allocate (found, source=quotes_of(expiry))
         if (following(expiry) > size(is_kept)) return
         allocate (later, source=quotes_of(following(expiry)))
         later = pack(later, later%widths(1) > 0 .and. later%widths(2) > later%widths(1) &
            .and. (later%x < minval(found%x, found%widths(1) > 0) &
            .or. later%x > maxval(found%x, found%widths(1) > 0)))
         later%widths(1) = 0
         later%prices(1) = 0
         found = [found, later]
      end function with_ceilings
   end subroutine fit_stock

   ! The median bid and ask of the three strikes with bids that are nearest the forward.
   pure function widths_at_the_money(quotes) result(found)
      type(quote), intent(in) :: quotes(:)
      real(dp) :: found(2), nearest(2, 3), distances(size(quotes))
      logical :: is_left(size(quotes))
      integer :: taken, k, i

      distances = abs(log(quotes%x))
      is_left = quotes%widths(1) > 0
      taken = min(count(is_left), 3)
      do k = 1, taken
         i = minloc(distances, 1, is_left)
         nearest(:, k) = quotes(i)%widths
         is_left(i) = .false.
      end do
      found = sum(nearest(:, :taken), 2)/taken
      if (taken == 3) found = sum(nearest, 2) - minval(nearest, 2) - maxval(nearest, 2)
   end function widths_at_the_money

   pure logical function agrees(mesh, time_values, quotes)
      type(grid), intent(in) :: mesh
      real(dp), intent(in) :: time_values(node_count)
      type(quote), intent(in) :: quotes(:)
      real(dp) :: price(0:2)
      integer :: agreed, i

      agreed = 0
      do i = 1, size(quotes)
         if (quotes(i)%agreeing(2) <= 0) cycle
         price = read_price(mesh, time_values, quotes(i)%x)
         if (quotes(i)%agreeing(1) < price(0) .and. price(0) < quotes(i)%agreeing(2)) then
            agreed = agreed + 1
         end if
      end do
      agrees = agreed >= least_agreement*count(quotes%agreeing(2) > 0)
   end function agrees
end module s30_stock_fit
