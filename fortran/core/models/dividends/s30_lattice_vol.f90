! The total volatility at which s30_lattice gives a quoted price, in the units of its contract.
!
! The caller solves a cheap model for a first guess and its slope. A secant search on a coarse
! lattice improves both. The full lattice then starts so close that it runs only once or twice.
!
! The search works on the fourth root of the price's `excess` over that at zero volatility. The
! excess grows as a square from the exercise boundary, and exponentially in the wings, and this root
! is nearly straight in both. The constants are tuned, and guarded by the round trips in
! tests/models/test_cash_dividends_implied.py.
module s30_lattice_vol
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_ladder, only: solution
   use s30_lattice, only: full_effort, rough_effort, rounding, solve
   use s30_lattice_contract, only: contract, dividend
   use s30_shared_layout, only: out_price
   implicit none
   private
   public :: find_width, straightened

   type, public :: search
      real(dp) :: least, excess  ! the price at zero volatility, and what the quote has over that
      real(dp) :: lowest, highest  ! the widths that may be tried
      real(dp) :: slope  ! of the straightened excess, by the width
      type(solution) :: latest
      logical :: is_too_high = .false.  ! the quote is over the price at the highest width
      logical :: has_settled = .false.
   end type search

contains

   pure real(dp) function straightened(excess)
      real(dp), intent(in) :: excess

      straightened = sqrt(sqrt(max(excess, 0.0_dp)))
   end function straightened

   ! The option's width comes in as the first guess, and goes out as the solution.
   subroutine find_width(option, dividends, solver)
      type(contract), intent(inout) :: option
      type(dividend), intent(in) :: dividends(:)
      type(search), intent(inout) :: solver

      call improve(option, dividends, rough_effort, 2.0e-3_dp, solver)
      ! At a great width the coarse lattice's slope is poor, so the last step must be smaller.
      call improve(option, dividends, full_effort, 2.0e-5_dp/max(option%width, 1.0_dp)**2, solver)
   end subroutine find_width

   ! Takes secant steps until one is within `last_step` of the width, relatively. A step that leaves
   ! the bracket is replaced by bisection, and so is every step of a long search.
   subroutine improve(option, dividends, effort, last_step, solver)
      type(contract), intent(inout) :: option
      type(dividend), intent(in) :: dividends(:)
      real(dp), intent(in) :: effort, last_step
      type(search), intent(inout) :: solver
      integer, parameter :: most_steps = 50, most_secant_steps = 12
      real(dp) :: goal, excess, gap, low, high, next, last_width, last_gap
      integer :: step

      goal = straightened(solver%excess)
      low = solver%lowest
      high = 2*solver%highest
      last_width = 0
      last_gap = 0
      solver%has_settled = .true.
      do step = 1, most_steps
         solver%latest = solve(option, dividends, effort)
         excess = solver%latest%outputs(out_price) - solver%least
         solver%is_too_high = excess < solver%excess .and. option%width >= solver%highest
         if (solver%is_too_high) return
         if (abs(excess - solver%excess) < rounding*max(option%strike, 1.0_dp)) return
         if (must_stop() /= 0) return

         gap = straightened(excess) - goal
         if (gap < 0) low = option%width
         if (gap >= 0) high = option%width
         ! Where there is no excess the price is flat, and says nothing of the slope.
         if (excess > 0) then
            if (last_width > 0 .and. (gap - last_gap)*(option%width - last_width) > 0) then
               solver%slope = (gap - last_gap)/(option%width - last_width)
            end if
            last_width = option%width
            last_gap = gap
         end if

         next = option%width - gap/max(solver%slope, abs(gap)/option%width, tiny(gap))
         ! The coarse lattice takes at least two steps, so that it hands on a slope of its own.
         if (abs(next - option%width) < last_step*option%width .and. abs(gap) < 0.01_dp*goal &
            .and. (step > 1 .or. effort == full_effort)) then
            option%width = min(max(next, solver%lowest), solver%highest)
            return
         end if
         if (next <= low .or. next >= high .or. step > most_secant_steps) then
            next = min((low + high)/2, 2*option%width)
         end if
         option%width = min(next, solver%highest)
         if (high - low < last_step**merge(2, 1, effort == full_effort)*option%width) return
      end do
      solver%has_settled = .false.
   end subroutine improve
end module s30_lattice_vol
