! An American or European option on a stock that pays cash, in the units of s30_lattice_contract.
!
! At each ex-date the spot drops by the amount, but never below zero. An American's holder may
! exercise just before it does. This is the model of Haug, Haug and Lewis, "Back to basics: a new
! approach to the discrete dividend problem" (2003), with their liquidator's policy.
!
! The method is an explicit trinomial lattice, solved from the expiry back to today:
!
!    s30_lattice_plan     divides the time into stages, and says what each stage's grid must span
!    s30_lattice_grid     lays out a grid, interpolates on it, and corrects its kinks
!    s30_lattice_steps    takes a stage's time steps, and corrects the exercise boundary
!
! Delta and gamma come from the last grid, and theta from the Black-Scholes equation. That grid
! holds every spot of a ladder. Each other Greek comes from solving again with one input moved.
module s30_lattice
   use s30_bends, only: bends_from, last_step
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_ladder, only: is_solved, keep, ladder, leave_alone, rungs_near, solution, &
      solution_here, spots_at
   use s30_lattice_contract, only: contract, dividend, during, one_piece, piece, same_time
   use s30_lattice_grid, only: correct_kinks, grid, interpolate, lay_out, margin, most_nodes
   use s30_lattice_plan, only: extra_effort, paths, paths_of, plan_stage, spacing_for, span_at, &
      stage, take_off
   use s30_lattice_steps, only: step_back
   use s30_shared_layout, only: out_crho, out_delta, out_gamma, out_price, out_rho, out_theta, &
      out_vanna, out_vega, out_vomma, output_count
   implicit none
   private
   public :: solve, solve_rung

   ! A rough price, for the first steps of a search, takes about a tenth of the time.
   real(dp), parameter, public :: full_effort = 1, rough_effort = 0.15_dp

   ! The rounding error in a price, as a share of the larger of the spot and the strike.
   real(dp), parameter, public :: rounding = 1.0e-12_dp

contains

   ! The dividends are those paid by the expiry, in order of time. `effort` scales the time steps.
   type(solution) function solve(option, dividends, effort)
      type(contract), intent(in) :: option
      type(dividend), intent(in) :: dividends(:)
      real(dp), intent(in) :: effort
      logical, parameter :: no_greeks(output_count) = .false.
      type(solution) :: found(1)

      found = solve_at([1.0_dp], option, [one_piece(option)], dividends, effort, no_greeks)
      solve = found(1)
   end function solve

   ! Likewise on curves, with the `wanted` Greeks, and at this rung of any ladder.
   subroutine solve_rung(option, pieces, dividends, effort, wanted, steps, here)
      type(contract), intent(in) :: option
      type(piece), intent(in) :: pieces(:)
      type(dividend), intent(in) :: dividends(:)
      real(dp), intent(in) :: effort
      logical, intent(in) :: wanted(output_count)
      type(ladder), intent(inout) :: steps
      type(solution), intent(out) :: here
      type(solution), allocatable :: found(:)
      integer, allocatable :: rungs(:)

      if (is_solved(steps)) then
         here = solution_here(steps)
         return
      end if
      do
         rungs = rungs_near(steps, option%width)
         found = solve_at(spots_at(steps, rungs), option, pieces, dividends, effort, wanted)
         if (size(rungs) == 1 .or. .not. found(1)%is_coarse) exit
         call leave_alone(steps, rungs)
      end do
      call keep(steps, rungs, found)
      here = found(1)
   end subroutine solve_rung

   ! The steps are planned for a volatility of up to 100%. Each doubling of it beyond that gets the
   ! steps of an option that lives four times as long. Just over each of those levels we take a mean
   ! of the two plans, so that the price has no jump at which a quote would have two volatilities.
   function solve_at(spots, option, pieces, dividends, effort, wanted) result(found)
      real(dp), intent(in) :: spots(:), effort
      type(contract), intent(in) :: option
      type(piece), intent(in) :: pieces(:)
      type(dividend), intent(in) :: dividends(:)
      logical, intent(in) :: wanted(output_count)
      type(solution) :: found(size(spots))
      real(dp), parameter :: band = 0.25_dp, most_variance = 64
      type(contract) :: planned
      type(solution), allocatable :: finer(:)
      real(dp) :: variance, share
      integer :: i

      planned = option
      variance = min(option%width**2, most_variance)
      do while (variance > (1 + band)*planned%years)
         planned%years = 4*planned%years
      end do
      found = descend(spots, planned, pieces, dividends, effort)
      call add_sensitivities(spots, planned, pieces, dividends, effort, wanted, found)
      if (variance <= planned%years) return

      share = (variance/planned%years - 1)/band
      planned%years = 4*planned%years
      finer = descend(spots, planned, pieces, dividends, effort)
      call add_sensitivities(spots, planned, pieces, dividends, effort, wanted, finer)
      do i = 1, size(spots)
         found(i)%outputs = found(i)%outputs &
            + share*share*(3 - 2*share)*(finer(i)%outputs - found(i)%outputs)
      end do
      found%is_exercised = found%is_exercised .and. finer%is_exercised
      found%is_coarse = found%is_coarse .or. finer%is_coarse
      found%work = found%work + finer%work
   end function solve_at

   ! One pass from the expiry back to today. It gives the price, delta, gamma and theta at each of
   ! these spots, in units of that spot.
   function descend(spots, option, pieces, dividends, effort) result(found)
      real(dp), intent(in) :: spots(:), effort
      type(contract), intent(in) :: option
      type(piece), intent(in) :: pieces(:)
      type(dividend), intent(in) :: dividends(:)
      type(solution) :: found(size(spots))
      type(grid), allocatable :: grids(:)  ! 115 kB, which a small stack cannot spare
      real(dp) :: spare(-margin:most_nodes + margin), span(2), anchor, factor, work
      real(dp) :: spacing, taken(2)
      real(dp) :: strike_if_empty  ! the value of what a put on an empty stock gets
      type(contract) :: own
      type(paths) :: extremes
      type(stage) :: now
      logical :: is_coarse
      integer :: earlier, new, k

      allocate (grids(0:1))
      factor = extra_effort(option, dividends)
      extremes = paths_of([minval(spots), maxval(spots)], option, pieces, dividends)
      taken = extremes%taken
      is_coarse = .false.
      now = stage(opens=0, closes=1, drop=0, next_kink=1, steps=0, is_quiet=.false.)
      earlier = size(dividends)
      new = 0
      work = 0
      strike_if_empty = option%strike
      k = size(pieces)
      do
         now%drop = 0
         now%opens = 0
         do while (earlier > 0)
            now%opens = dividends(earlier)%time
            if (now%opens < (1 - same_time)*now%closes) exit
            now%drop = now%drop + dividends(earlier)%amount
            now%opens = 0
            call take_off(option, dividends(earlier), extremes)
            earlier = earlier - 1
         end do
         do while (k > 1)
            if (pieces(k - 1)%ends < (1 - same_time)*now%closes) exit
            k = k - 1
         end do
         if (k > 1) now%opens = max(now%opens, pieces(k - 1)%ends)
         own = during(option, pieces(k))
         call plan_stage(own, effort*factor, now)

         span = span_at(option, extremes, now%closes)
         anchor = option%strike
         if (now%closes == 1) anchor = break_even(option, now%drop)
         spacing = max(spacing_for(own, now), spacing_for(option, now)/2)
         call lay_out(option%side, span(1), span(2), anchor, spacing, grids(new))
         is_coarse = is_coarse .or. abs(grids(new)%spacing) > spacing
         if (now%closes == 1) then
            call set_payoff(option, now%drop, grids(new), spare)
         else
            call cross_ex_date(option, now, strike_if_empty, grids(1 - new), grids(new), spare)
         end if
         call step_back(own, now%steps, now%closes - now%opens, now%is_quiet, grids(new), spare)
         work = work + real(now%steps, dp)*grids(new)%last
         strike_if_empty = strike_if_empty*exp(-own%rate*(now%closes - now%opens))
         if (option%is_american) strike_if_empty = max(strike_if_empty, option%strike)

         if (now%opens <= 0) exit
         if (must_stop() /= 0) return
         if (now%drop > 0) now%next_kink = now%closes
         now%closes = now%opens
         new = 1 - new
      end do
      do k = 1, size(spots)
         call read_at(spots(k), own, grids(new), found(k))
         found(k)%outputs(out_theta) = found(k)%outputs(out_theta)/pieces(1)%pace
         found(k)%is_emptied = taken >= spots(k)
      end do
      found%is_coarse = is_coarse
      found%work = work
   end function descend

   ! Each moves one input a little. At a rate of zero the price can have a kink, and a rate is moved
   ! to the side with less exercise, as for an option with no cash dividend.
   subroutine add_sensitivities(spots, option, pieces, dividends, effort, wanted, found)
      real(dp), intent(in) :: spots(:), effort
      type(contract), intent(in) :: option
      type(piece), intent(in) :: pieces(:)
      type(dividend), intent(in) :: dividends(:)
      logical, intent(in) :: wanted(output_count)
      type(solution), intent(inout) :: found(:)
      integer, parameter :: greeks(3) = [out_vega, out_rho, out_crho]
      type(solution), allocatable :: there(:)
      logical :: is_held(size(spots))
      real(dp) :: steps(3)
      integer :: k

      is_held = .not. found%is_exercised .and. found%outputs(out_price) /= 0
      if (.not. any(is_held)) return
      steps = [1.0e-4_dp, 1.0e-5_dp*option%side, 1.0e-5_dp*option%side]*option%width
      do k = 1, size(greeks)
         if (.not. wanted(greeks(k))) cycle
         there = descend(spots, option, bumped(pieces, greeks(k), steps(k)), dividends, effort)
         where (is_held) found%outputs(greeks(k)) = &
            (there%outputs(out_price) - found%outputs(out_price))/steps(k)
         found%work = found%work + there%work
      end do
      if (any(wanted([out_vanna, out_vomma]))) then
         call add_bends(spots, option, pieces, dividends, effort, is_held, found)
      end if
   end subroutine add_sensitivities

   ! Vanna and vomma. The lattice's error ripples as its nodes pass a kink, so the step is long. A
   ! step each way feels a fifth as much of that, but needs variance that every piece can spare.
   ! Failing that, the lattice is made finer.
   subroutine add_bends(spots, option, pieces, dividends, effort, is_held, found)
      real(dp), intent(in) :: spots(:), effort
      type(contract), intent(in) :: option
      type(piece), intent(in) :: pieces(:)
      type(dividend), intent(in) :: dividends(:)
      logical, intent(in) :: is_held(:)
      type(solution), intent(inout) :: found(:)
      real(dp), parameter :: share = 0.018_dp, refinement = 4
      type(solution), allocatable :: there(:, :)
      real(dp) :: step
      logical :: may_fall
      integer :: k, i

      step = share*option%width
      may_fall = all(4*step*pieces%exposure < pieces%width**2)
      allocate (there(size(spots), merge(-1, 0, may_fall):merge(1, last_step, may_fall)))
      there(:, 0) = found
      do k = lbound(there, 2), ubound(there, 2)
         if (k == 0 .and. may_fall) cycle
         there(:, k) = descend(spots, option, bumped(pieces, out_vega, k*step), dividends, &
            merge(effort, refinement*effort, may_fall))
      end do
      do i = 1, size(spots)
         if (is_held(i)) found(i)%outputs([out_vanna, out_vomma]) = &
            bends_from(there(i, :)%outputs(out_price), there(i, :)%outputs(out_delta), step)
      end do
   end subroutine add_bends

   ! After this step in the quoted width, rate or carry: whichever the Greek is by.
   elemental type(piece) function bumped(market, greek, step) result(moved)
      type(piece), intent(in) :: market
      integer, intent(in) :: greek
      real(dp), intent(in) :: step

      moved = market
      if (greek == out_vega) moved%width = &
         sqrt(market%width**2 + step*(2*market%exposure + step*market%pace))
      if (greek == out_rho) moved%rate = market%rate + step*market%pace
      if (greek == out_crho) moved%yield = market%yield - step*market%pace
   end function bumped

   ! The spot at which the payoff has its kink, before any dividend on the expiry. The holder of an
   ! American call exercises before that drop, and every other holder after it.
   pure real(dp) function break_even(option, drop)
      type(contract), intent(in) :: option
      real(dp), intent(in) :: drop

      break_even = option%strike + merge(0.0_dp, drop, option%is_american .and. option%side > 0)
   end function break_even

   pure subroutine set_payoff(option, drop, mesh, spare)
      type(contract), intent(in) :: option
      real(dp), intent(in) :: drop
      type(grid), intent(inout) :: mesh
      real(dp), intent(out) :: spare(0:most_nodes)

      associate (spots => mesh%spots(:mesh%last), excess => mesh%excess(0:mesh%last), &
         w => option%side)
         spare(:mesh%last) = w*(spots - break_even(option, drop))
         excess = max(spare(:mesh%last), 0.0_dp)
         if (w < 0) excess = min(excess, option%strike)  ! the spot cannot drop below zero
         excess = excess - w*(spots - option%strike)
         call correct_kinks(spare, 1.0_dp, mesh)
         if (w < 0 .and. drop > mesh%spots(1)) then
            spare(:mesh%last) = spots - drop
            call correct_kinks(spare, -1.0_dp, mesh)
         end if
      end associate
   end subroutine set_payoff

   ! Fills the grid just `before` a drop from the one just `after` it. The drop may be 0.
   pure subroutine cross_ex_date(option, now, strike_if_empty, after, before, spare)
      type(contract), intent(in) :: option
      type(stage), intent(in) :: now
      real(dp), intent(in) :: strike_if_empty
      type(grid), intent(in) :: after
      type(grid), intent(inout) :: before
      real(dp), intent(out) :: spare(0:most_nodes)
      real(dp) :: at_zero, slope_at_zero

      ! On an empty stock a call is worth nothing, and a put gets its strike, at the best time.
      at_zero = merge(strike_if_empty - option%strike, option%strike, option%side < 0)

      associate (spots => before%spots(:before%last), excess => before%excess(0:before%last))
         spare(:before%last) = spots - now%drop
         call interpolate(after, before%last + 1, spare, at_zero, excess, 0)
         excess = excess - option%side*min(spots, now%drop)
         if (option%side < 0 .and. now%drop > before%spots(1)) then
            slope_at_zero = (after%excess(0) - at_zero)/after%spots(0) - 1
            call correct_kinks(spare, slope_at_zero, before)
         else if (option%side > 0 .and. now%drop > 0 .and. option%is_american) then
            spare(:before%last) = excess
            excess = max(excess, 0.0_dp)
            call correct_kinks(spare, 1.0_dp, before)
         end if
      end associate
   end subroutine cross_ex_date

   ! Gamma jumps at the exercise boundary, which would make the interpolation ripple. So the excess
   ! is first continued past the boundary as a cubic. The holder exercises beyond its lowest point.
   pure subroutine read_at(spot, option, mesh, found)
      real(dp), intent(in) :: spot
      type(contract), intent(in) :: option
      type(grid), intent(inout) :: mesh  ! which ends as it began
      type(solution), intent(out) :: found
      real(dp) :: near(-1:1), bump, strike, exercised(0:2)
      integer :: cell, edge, i

      cell = min(max(int(-log(mesh%spots(0)/spot)/mesh%spacing), 0), mesh%last - 1)
      edge = -1  ! the last exercised node, if it is near the spot
      if (option%may_exercise) then
         found%is_exercised = all(mesh%excess(cell:cell + 1) <= 0)
         do i = max(cell - 2, 2), min(cell, mesh%last - 4)
            if (mesh%excess(i) <= 0) edge = i
         end do
      end if
      exercised = mesh%excess(edge - 2:edge)
      do i = edge, max(edge - 2, 0), -1
         mesh%excess(i) = sum([4, -6, 4, -1]*mesh%excess(i + 1:i + 4))
      end do

      bump = sign(max(abs(mesh%spacing)/8, 5.0e-6_dp*option%width), mesh%spacing)
      call interpolate(mesh, 3, spot*[1 - bump, 1.0_dp, 1 + bump], 0.0_dp, near, cell - 1)
      mesh%excess(edge - 2:edge) = exercised
      near = near/spot
      strike = option%strike/spot
      if (option%may_exercise) found%is_exercised = found%is_exercised .or. near(0) <= 0 &
         .or. (edge == cell .and. near(1) <= near(-1))
      if (found%is_exercised) near = 0

      associate (price => found%outputs(out_price), delta => found%outputs(out_delta), &
         gamma => found%outputs(out_gamma), r => option%rate, q => option%yield)
         price = option%side*(1 - strike) + near(0)
         delta = option%side + (near(1) - near(-1))/(2*bump)
         gamma = (near(1) - 2*near(0) + near(-1))/bump**2
         if (found%is_exercised) return
         found%outputs(out_theta) = r*price - (r - q)*delta - option%width**2*gamma/2
         ! Far out of the money, the price is what rounding leaves of two nearly opposite terms.
         if (abs(price) < rounding*max(strike, 1.0_dp)) found%outputs = 0
      end associate
   end subroutine read_at
end module s30_lattice
