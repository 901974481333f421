! How the lattice divides an option's life into stages, and what the grid of each stage must span.
!
! A stage has equal time steps, a grid of its own, and no ex-date or knot inside it. The steps
! depend on neither the spot nor the volatility, so the price is smooth in both.
!
! Every constant here is tuned, and guarded by the suites of tests/models/test_cash_dividends.py.
module s30_lattice_plan
   use s30_kinds, only: dp
   use s30_lattice_contract, only: contract, dividend, piece
   use s30_lattice_steps, only: leap
   implicit none
   private
   public :: extra_effort, plan_stage, spacing_for, paths_of, take_off, span_at

   type, public :: stage
      real(dp) :: opens, closes
      real(dp) :: drop  ! the dividend that is paid as it closes, or 0
      real(dp) :: next_kink  ! the first ex-date after it closes, or else the expiry
      integer :: steps
      logical :: is_quiet  ! whether exercise hardly matters until it closes
   end type stage

   ! The lowest and the highest path of the spot that matter.
   type, public :: paths
      real(dp) :: starts(2), deviations(2)
      real(dp), allocatable :: knots(:), drifts(:)  ! of ln S by each knot, counting today as 0
      real(dp) :: taken(2)  ! from today's spot by the dividends so far, along each path
   end type paths

   real(dp), parameter :: large_share = 0.05_dp  ! of the strike, for a dividend

contains

   ! A factor on the time steps. The value bends sharply at the spot that a dividend would just
   ! empty. That matters more as the dividend grows beside the strike, and most of all for a put.
   pure real(dp) function extra_effort(option, dividends)
      type(contract), intent(in) :: option
      type(dividend), intent(in) :: dividends(:)

      extra_effort = 1
      if (option%side < 0 .and. any(dividends%amount > 0.11_dp*option%strike)) extra_effort = 2
      if (any(dividends%amount > 0.47_dp*option%strike)) extra_effort = 5
   end function extra_effort

   ! `opens` comes in as the ex-date before, or today, and may be moved later. `effort` is 1 for a
   ! price, and less for a rough one.
   pure subroutine plan_stage(option, effort, period)
      type(contract), intent(in) :: option
      real(dp), intent(in) :: effort
      type(stage), intent(inout) :: period
      real(dp), parameter :: most_fall = 3  ! of ln S
      real(dp) :: incentive, years, steps_from_today, step, short_step, least_steps, fall

      call find_quiet_part(option, period)
      incentive = merge(0.0_dp, option%incentive, period%is_quiet)

      ! The error of diffusion falls as 1/steps**2, and that of exercise as incentive/steps**1.5.
      years = option%years*period%closes
      steps_from_today = 30 + 120*sqrt(sqrt(years)) + 100*years
      if (incentive > 0) then
         steps_from_today = steps_from_today + 2500*(incentive*period%closes)**(2/3.0_dp)
      end if
      step = period%closes/max(effort*steps_from_today, 12.0_dp)

      ! The spot may be near the exercise boundary, so the grids grow finer towards today.
      if (effort**2*incentive*period%closes > 5.0e-5_dp .and. period%opens < period%closes/15) then
         period%opens = period%closes/10
      end if

      ! A grid moves with the drift, and in too long a stage would leave the spot behind.
      fall = option%width**2/2 - (option%rate - option%yield)
      if (fall*(period%closes - period%opens) > 2*most_fall) then
         period%opens = period%closes - most_fall/fall
      end if

      ! A kink must have spread over a few nodes before it is interpolated onto the next grid.
      least_steps = 12*sqrt(effort)
      if (period%opens > 0 .and. (period%drop > 0 .or. period%closes == 1)) then
         step = min(step, (period%closes - period%opens)/least_steps)
      end if

      ! Two things need a finer grid for a short while. One is what remains of a recent kink. The
      ! other is a put's value on a stock that a large dividend has nearly emptied.
      short_step = step
      if (period%closes < period%next_kink) then
         if (option%side < 0 .or. period%drop == 0) least_steps = least_steps/3
         short_step = max((period%next_kink - period%closes)/least_steps, 1.0e-6_dp*period%closes)
         if (option%side < 0 .and. period%drop > large_share*option%strike) then
            short_step = min(short_step, step/16)
         end if
      end if
      if (short_step < step) then
         step = short_step
         if (period%closes - period%opens > 32*step) period%opens = period%closes - 16*step
      end if
      period%steps = max(ceiling((period%closes - period%opens)/step - 1.0e-6_dp), 1)
      if (period%is_quiet) period%steps = leap*((period%steps + leap - 1)/leap)
   end subroutine plan_stage

   ! A put's holder waits for a dividend that is worth more than the interest on the strike until
   ! then. So the last part of the time before an ex-date is quiet, and becomes a stage of its own.
   ! It is rounded down to quarters of that time, so that few strikes lie where the plan changes.
   ! A large dividend is left out, since the holder of a put on a nearly empty stock does not wait.
   pure subroutine find_quiet_part(option, period)
      type(contract), intent(in) :: option
      type(stage), intent(inout) :: period
      real(dp) :: quarter, quarters

      period%is_quiet = .not. option%may_exercise
      if (period%is_quiet .or. option%side > 0 .or. option%incentive == 0) return
      if (period%drop > large_share*option%strike) return
      quarter = (period%closes - period%opens)/4
      quarters = aint(min(period%drop/option%strike/(option%incentive*quarter), 4.0_dp))
      period%is_quiet = quarters > 0
      if (quarters > 0 .and. quarters < 4) period%opens = period%closes - quarters*quarter
   end subroutine find_quiet_part

   ! The spacing at which a move has the chance 1/6. On a much finer grid, gamma would be noise.
   pure real(dp) function spacing_for(option, period)
      type(contract), intent(in) :: option
      type(stage), intent(in) :: period

      spacing_for = max(option%width*sqrt(3*(period%closes - period%opens)/period%steps), &
         1.0e-5_dp*option%width, 1.0e-9_dp)
   end function spacing_for

   ! The paths lie 5.2 standard deviations either way. If the strike is nearly that far away, the
   ! path on its side goes further, so that a tiny time value keeps its leading digits.
   pure type(paths) function paths_of(starts, option, pieces, dividends) result(reachable)
      real(dp), intent(in) :: starts(2)  ! the lowest and the highest of today's spots
      type(contract), intent(in) :: option
      type(piece), intent(in) :: pieces(:)
      type(dividend), intent(in) :: dividends(:)
      real(dp), parameter :: usual = 5.2_dp, most = 8, beyond_the_strike = 3
      real(dp) :: to_strike(2), further(2)
      integer :: k

      allocate (reachable%knots(0:size(pieces)), reachable%drifts(0:size(pieces)), source=0.0_dp)
      do k = 1, size(pieces)
         reachable%knots(k) = pieces(k)%ends
         reachable%drifts(k) = reachable%drifts(k - 1) + (pieces(k)%ends - reachable%knots(k - 1)) &
            *(pieces(k)%rate - pieces(k)%yield - pieces(k)%width**2/2)
      end do
      to_strike = log(option%strike/max(starts - sum(dividends%amount), 0.01_dp*starts))
      to_strike = (to_strike - reachable%drifts(size(pieces)))/option%width
      further = min(max(sqrt(to_strike**2 + beyond_the_strike**2), usual), most)
      reachable%starts = starts
      reachable%deviations = [-1, 1]*merge(further, usual, [to_strike(1) <= 0, to_strike(2) > 0])
      reachable%taken = 0
      do k = 1, size(dividends)
         reachable%taken = reachable%taken + taken_by(option, reachable, dividends(k))
      end do
   end function paths_of

   ! Going back in time, this dividend is no longer among those paid so far.
   pure subroutine take_off(option, paid, reachable)
      type(contract), intent(in) :: option
      type(dividend), intent(in) :: paid
      type(paths), intent(inout) :: reachable

      reachable%taken = reachable%taken - taken_by(option, reachable, paid)
   end subroutine take_off

   pure function taken_by(option, reachable, paid) result(taken)
      type(contract), intent(in) :: option
      type(paths), intent(in) :: reachable
      type(dividend), intent(in) :: paid
      real(dp) :: taken(2)

      taken = min(paid%amount/growth(option, reachable, paid%time), reachable%starts(2))
   end function taken_by

   ! The factor by which each path has grown at this time, apart from the dividends.
   pure function growth(option, reachable, time)
      type(contract), intent(in) :: option
      type(paths), intent(in) :: reachable
      real(dp), intent(in) :: time
      real(dp) :: growth(2), exponents(2)
      integer :: k

      associate (knots => reachable%knots, drifts => reachable%drifts)
         k = count(knots(:ubound(knots, 1) - 1) < time)
         exponents = drifts(k - 1) + (drifts(k) - drifts(k - 1)) &
            *((time - knots(k - 1))/(knots(k) - knots(k - 1)))
      end associate
      exponents = exponents + reachable%deviations*option%width*sqrt(time)
      growth = [exp(exponents(1)), exp(exponents(2))]
   end function growth

   ! The lowest and the highest spot of the grid at this time. If the dividends can empty the stock,
   ! the grid ends at a spot so low that the value is nearly a straight line from there to S = 0. An
   ! American put bends where the spot equals the interest on its strike until the next ex-date, and
   ! the error of missing that bend falls as the square of the lowest spot.
   pure function span_at(option, reachable, time) result(span)
      type(contract), intent(in) :: option
      type(paths), intent(in) :: reachable
      real(dp), intent(in) :: time
      real(dp) :: span(2), grown(2)

      grown = growth(option, reachable, time)
      associate (left => reachable%starts - reachable%taken)
         span(2) = max(left(2), 1.0e-6_dp)*grown(2)
         span(1) = min(reachable%starts(1)*grown(1)/2, &
            0.001_dp*exp(-1.5_dp*option%width)*min(option%strike, span(2)))
         span(1) = max(left(1)*grown(1), span(1))
      end associate
      ! Any lower, and the slope of that line would be lost in rounding.
      span(1) = max(span(1), 1.0e-10_dp*min(option%strike, span(2), 1.0_dp))
   end function span_at
end module s30_lattice_plan
