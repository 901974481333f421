! The local variance that gives a surface's vanillas their prices. With the implied volatility v at
! the time t and at y = ln(K/F), and ' for a derivative by y, it is
!
!    (d(v**2 t)/dt at a fixed y)/g,    where g = (1 - y v'/v)**2 - (t v v')**2/4 + t v v''.
!
! Source: Dupire, "Pricing with a smile" (1994), as in Gatheral's "The volatility surface", equation
! 1.10.
!
! pynag_s30/_surface/local.py writes the table. It starts with its own length, the number of
! values of y, and the smile's finest scale in y. Those values follow, then the times from 0, and
! then v, v' and v'' for each y at each time. A slice is the span between two times. Where the smile
! has ended, v is 0.
module s30_local_variance
   use, intrinsic :: iso_c_binding, only: c_f_pointer
   use s30_kinds, only: dp
   use s30_requests, only: column
   implicit none
   private
   public :: find_table, local_variances

   type, public :: implied_vols
      real(dp), pointer, contiguous :: places(:) => null(), times(:) => null()
      real(dp), pointer, contiguous :: vols(:, :, :) => null()
      real(dp) :: finest
   end type implied_vols

   ! A bump can make a slight arbitrage, and so a variance of any size or sign. A real stock's wing
   ! can need 1e4, between two close expiries.
   real(dp), parameter :: least_variance = 1.0e-6_dp, most_variance = 1.0e5_dp

contains

   subroutine find_table(source, found)
      type(column), intent(in) :: source
      type(implied_vols), intent(inout) :: found
      real(dp), pointer, contiguous :: table(:)
      integer :: length, places, slices

      call c_f_pointer(source%address, table, [2])
      length = int(table(1))
      places = int(table(2))
      slices = (length - 3 - places)/(1 + 3*places) - 1
      call c_f_pointer(source%address, table, [length])
      found%finest = table(3)
      found%places => table(4:places + 3)
      found%times(0:slices) => table(places + 4:)
      found%vols(1:places, 0:2, 0:slices) => table(places + slices + 5:)
   end subroutine find_table

   ! Of slice k, at the strikes that `places` stand for in its middle, after a bump in which each
   ! strike and date keeps its volatility plus `shift`. The slice's ends are then at the `times`,
   ! and the log forward has changed by `moves` at its start, its middle and its end.
   pure function local_variances(table, k, times, moves, shift) result(found)
      type(implied_vols), intent(in) :: table
      integer, intent(in) :: k
      real(dp), intent(in) :: times(0:1), moves(3), shift
      real(dp) :: found(size(table%places)), slips(0:1), v(0:1), slope(0:1), g(0:1)
      logical :: is_known(size(table%places))
      integer :: first, last, i

      is_known = table%vols(:, 0, k - 1) > 0 .and. table%vols(:, 0, k) > 0
      first = findloc(is_known, .true., dim=1)
      last = findloc(is_known, .true., dim=1, back=.true.)
      slips = moves(1:3:2) - moves(2)
      do i = first, last
         associate (was => table%vols(i, 0, k - 1:k), tilt => table%vols(i, 1, k - 1:k), &
            bend => table%vols(i, 2, k - 1:k))
            v = was + slips*(tilt + slips*bend/2) + shift
            slope = tilt + slips*bend
            g = (1 - (table%places(i) - moves(2))*slope/v)**2 - (times*v*slope)**2/4 + times*v*bend
         end associate
         found(i) = (v(1)**2*times(1) - v(0)**2*times(0))/(times(1) - times(0)) &
            /max(sum(g)/2, 1.0e-9_dp)
      end do
      found(:first) = found(first)
      found(last:) = found(last)
      found = max(min(found, most_variance), least_variance)
   end function local_variances
end module s30_local_variance
