! Vanna and vomma, from a solver's results at a few widths that lie one step apart. The errors are
! of second order in the step.
!
! Most solvers only raise the width, by 0 to `last_step` steps, since a piece of a curve may have no
! variance to lose. Otherwise there are three widths, and the middle one is the option's own.
module s30_bends
   use s30_kinds, only: dp
   implicit none
   private
   public :: bends_from

   integer, parameter, public :: last_step = 3

contains

   ! The first derivative of S delta by the width, and the second of the price. A price that bends
   ! by no more than its rounding is straight: at a volatility near 0, the step is tiny.
   pure function bends_from(prices, exposures, step) result(bends)
      real(dp), intent(in) :: prices(0:), exposures(0:), step
      real(dp) :: bends(2)
      real(dp), parameter :: rounding = 2.0e-13_dp  ! of a solver, as a share of its result

      if (ubound(prices, 1) == last_step) then
         bends = [sum([18, -9, 2]*(exposures(1:) - exposures(0)))/6, &
            sum([-5, 4, -1]*(prices(1:) - prices(0)))]
      else
         bends = [(exposures(2) - exposures(0))/2, sum(prices(::2) - prices(1))]
      end if
      where (abs(bends) < rounding*max(abs(prices(0)), abs(exposures(0)))) bends = 0
      bends = bends/[step, step**2]
   end function bends_from
end module s30_bends
