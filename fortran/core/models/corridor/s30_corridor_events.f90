! Prices a row whose life has events, and bumps it for its Greeks. It takes a route of
! s30_corridor_routes, which serves the nearby rungs of a ladder too.
module s30_corridor_events
   use s30_bends, only: bends_from, last_step
   use s30_corridor, only: claim
   use s30_corridor_contract, only: bumps_needed, claim_of, contract, is_hit_now, knock_out, &
      unit_of, without_levels
   use s30_corridor_routes, only: is_too_fine, is_walked, route, route_for, value_by
   use s30_course, only: bump_for, course, find_course, slope_from
   use s30_doubles, only: log_of
   use s30_flags, only: tame, too_fine
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_ladder, only: is_solved, keep, leave_alone, rungs_near, solution, solution_here, spots_at
   use s30_lanes, only: wp
   use s30_one_row, only: bend_step, bump_size, discounting, first_bend, &
      market_terms => expiry_terms, set_greeks, slope_count, width
   use s30_real_terms, only: as_of_today, dividends_of, expiry_terms
   use s30_shared_layout, only: out_price, out_theta, output_count
   use s30_timeline, only: timeline, timeline_of, watch
   implicit none
   private
   public :: price_with_events

contains

   subroutine price_with_events(terms, watched, expiry, greeks, values, wild)
      type(contract), intent(in) :: terms
      type(watch), intent(in) :: watched
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(output_count), wild
      type(course) :: market
      type(claim) :: option
      type(timeline) :: life
      type(route) :: routes(merge(2, 1, terms%knocks_in))
      type(solution) :: kept
      real(wp) :: unit
      real(wp), allocatable :: found(:, :)
      real(dp), allocatable :: spots(:)
      integer, allocatable :: rungs(:)
      integer :: k

      wild = tame
      if (is_solved(expiry%steps)) then
         kept = solution_here(expiry%steps)
         values = kept%outputs
         return
      end if

      values = 0
      call find_course(expiry, market, wild)
      unit = unit_of(terms, expiry%row%spot)
      if (wild /= tame .or. unit == 0) return
      if (must_stop() /= 0) return
      option = claim_of(terms, expiry%row%spot, unit)
      life = timeline_of(watched, dividends_of(expiry), market)
      do
         rungs = rungs_that_share(option, life, expiry)
         spots = spots_at(expiry%steps, rungs)
         routes(1) = route_for(knock_out(option, terms%knocks_in), life, market, log_of(spots))
         if (terms%knocks_in) routes(2) = route_for(without_levels(option), &
            timeline_of(watch(), dividends_of(expiry), market), market, log_of(spots))
         if (size(rungs) == 1 .or. .not. any(is_too_fine(routes))) exit
         call leave_alone(expiry%steps, rungs)
      end do
      if (any(is_too_fine(routes))) wild = too_fine
      if (wild /= tame) return

      call follow_routes(routes, market, terms, expiry, spots, greeks, found)
      values = found(:, 1)
      if (size(rungs) > 1) then
         call keep(expiry%steps, rungs, [(solution(real(found(:, k), dp)), k=1, size(rungs))])
      end if
      if (watched%is_continuous .and. is_hit_now(option) .and. .not. terms%knocks_in) then
         if (watched%dates(1) == 0) values(out_theta) = 0
      end if
   end subroutine price_with_events

   ! A rung that a watch finds at a level today goes alone. The margin is for rounding, so that its
   ! own spot decides whether it is hit.
   pure function rungs_that_share(option, life, expiry) result(rungs)
      type(claim), intent(in) :: option
      type(timeline), intent(in) :: life
      type(expiry_terms), intent(in) :: expiry
      integer, allocatable :: rungs(:)
      real(dp), parameter :: margin = 1.0e-12_dp
      real(dp), allocatable :: starts(:)
      logical, allocatable :: is_inside(:)

      rungs = rungs_near(expiry%steps, expiry%row%market(width))
      if (.not. life%is_watched_now) return
      starts = log_of(spots_at(expiry%steps, rungs))
      is_inside = starts > option%floor + margin .and. starts < option%ceiling - margin
      if (is_inside(1)) then
         rungs = pack(rungs, is_inside)
      else
         rungs = rungs(:1)
      end if
   end function rungs_that_share

   ! The outputs at each of the routes' `spots`, which are in units of the row's.
   subroutine follow_routes(routes, market, terms, expiry, spots, greeks, values)
      type(route), intent(inout) :: routes(:)
      type(course), intent(in) :: market
      type(contract), intent(in) :: terms
      type(expiry_terms), intent(in) :: expiry
      real(dp), intent(in) :: spots(:)
      logical, value :: greeks
      real(wp), allocatable, intent(out) :: values(:, :)
      real(dp), allocatable :: found(:, :, :), slopes(:, :)
      type(market_terms) :: today
      logical :: needed(slope_count)
      real(wp) :: unit
      real(dp) :: bump
      integer :: k, i

      allocate (values(output_count, size(spots)), source=0.0_wp)
      allocate (found(3, size(spots), 0:last_step), slopes(slope_count, size(spots)), source=0.0_dp)
      unit = unit_of(terms, expiry%row%spot)
      call add_up(routes, market, bump_for(width, 0.0_dp), found(:, :, 0))
      values(out_price, :) = unit*max(found(1, :, 0), 0.0_dp)
      if (.not. greeks) return

      needed = bumps_needed(terms, expiry)
      slopes(discounting, :) = -found(1, :, 0)
      do k = width, discounting
         if (.not. needed(k)) cycle
         ! A walk keeps its cells and steps, so it has almost no noise. A small bump then serves
         ! even a weekend with almost no variance.
         bump = bump_size(expiry%row%market, k)/2
         if (k < discounting .and. any(is_walked(routes))) then
            bump = min(bump, 2.0e-5_dp*expiry%row%market(width))
         end if
         call take_steps(k, 2)
         slopes(k, :) = [(slope_from(found(1, i, :2), bump), i=1, size(spots))]
      end do
      bump = bend_step(expiry%row%market)
      if (needed(first_bend)) call take_steps(width, last_step)

      today = as_of_today(expiry)
      do i = 1, size(spots)
         if (needed(first_bend)) slopes(first_bend:, i) = &
            bends_from(found(1, i, :), found(2, i, :), bump)
         today%spot = expiry%row%spot*spots(i)
         call set_greeks(today, unit*[found(2, i, 0), found(3, i, 0) - found(2, i, 0)], &
            unit*slopes(:, i), values(:, i))
      end do

   contains

      subroutine take_steps(number, count)
         integer, intent(in) :: number, count
         integer :: step

         do step = 1, count
            if (must_stop() /= 0) return
            call add_up(routes, market, bump_for(number, step*bump), found(:, :, step))
         end do
      end subroutine take_steps
   end subroutine follow_routes

   ! The first route is the knock-out's. A second makes it a knock-in.
   pure subroutine add_up(routes, market, shift, total)
      type(route), intent(inout) :: routes(:)
      type(course), intent(in) :: market
      real(dp), intent(in) :: shift(3)
      real(dp), intent(out) :: total(:, :)
      real(dp) :: free(3, size(total, 2))

      call value_by(routes(1), market, shift, total)
      if (size(routes) == 1) return
      call value_by(routes(2), market, shift, free)
      total = free - total
   end subroutine add_up
end module s30_corridor_events
