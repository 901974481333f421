! Prices a book's row as a claim of s30_corridor, and gives its Greeks. A knock-in is the option
! with no barrier, less the knock-out.
!
! A flat market with no dividend, under a watch that never stops, has closed forms. Any other row
! goes to s30_corridor_events, or on a surface to s30_corridor_on_a_smile.
module s30_corridor_rows
   use s30_bends, only: bends_from, last_step
   use s30_corridor, only: claim, law, paid_within
   use s30_corridor_always, only: paid_to_survivors
   use s30_corridor_contract, only: bumps_needed, claim_of, contract, is_hit_now, knock_out, &
      unit_of, without_levels
   use s30_corridor_events, only: price_with_events
   use s30_corridor_exit, only: paid_on_leaving
   use s30_corridor_on_a_smile, only: market_on_a_smile, smile_market, value_on_a_smile
   use s30_course, only: bump_for, course, find_course
   use s30_doubles, only: exp_of
   use s30_flags, only: tame, too_fine
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   use s30_lattice_contract, only: same_time
   use s30_one_row, only: bend_step, bumped, carry, discounting, first_bend, set_greeks, &
      share_of_expiry, slope_count, slope_from, width
   use s30_real_terms, only: dividends_of, expiry_terms
   use s30_terms_layout
   use s30_timeline, only: timeline_of, watch
   implicit none
   private
   public :: price_row

   ! A larger count of observations stands for a continuous watch.
   real(wp), parameter :: most_dates = 10000

contains

   subroutine price_row(terms, row, expiry, greeks, values, wild)
      type(contract), intent(in) :: terms
      real(wp), intent(in) :: row(in_listed_times)
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(output_count), wild
      real(dp) :: window(2)
      logical :: is_listed, is_always_watched

      window = share_of_expiry([row(in_first_observation), row(in_last_observation)], expiry%row)
      if (row(in_has_last_observation) == 0) window(2) = 1
      is_listed = size(expiry%listed_times) > 0 .or. row(in_last_listed) < 0
      is_always_watched = row(in_observations) > most_dates .and. .not. is_listed &
         .and. row(in_first_observation) == 0 .and. window(2) == 1

      ! At expiry, all that is left of any watch is the spot itself.
      if (expiry%row%time == 0) then
         is_always_watched = size(expiry%listed_times) > 0 .or. .not. is_listed
      end if
      if (associated(expiry%smile%vols) .and. expiry%row%time > 0) then
         call price_on_a_smile(terms, watch_of(row, expiry, window, is_listed), expiry, values, &
            wild)
      else if (is_always_watched .and. expiry%pieces == 1 .and. expiry%dividends%paid(1) == 0) then
         call price_by_formula(terms, expiry, greeks, values, wild)
      else
         call price_with_events(terms, watch_of(row, expiry, window, is_listed), expiry, greeks, &
            values, wild)
      end if
   end subroutine price_row

   pure type(watch) function watch_of(row, expiry, window, is_listed) result(watched)
      real(wp), intent(in) :: row(in_listed_times)
      type(expiry_terms), intent(in) :: expiry
      real(dp), intent(in) :: window(2)
      logical, value :: is_listed
      real(dp) :: first
      integer :: dates, k

      first = min(window(1), window(2))
      if (is_listed) then
         dates = size(expiry%listed_times)
         if (row(in_has_last_observation) > 0) then
            dates = count((1 - same_time)*expiry%listed_times <= row(in_last_observation))
         end if
         watched%dates = share_of_expiry(real(expiry%listed_times(:dates), wp), expiry%row)
      else if (row(in_observations) > most_dates) then
         watched = watch([first, window(2)], is_continuous=.true.)
      else
         dates = int(row(in_observations))
         if (row(in_has_first_observation) == 0 .or. dates == 1) first = window(2)/dates
         watched%dates = first + (window(2) - first)/max(dates - 1, 1)*[(k, k=0, dates - 1)]
      end if
   end function watch_of

   subroutine price_on_a_smile(terms, watched, expiry, values, wild)
      type(contract), intent(in) :: terms
      type(watch), intent(in) :: watched
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(out) :: values(output_count), wild
      type(course) :: curves
      type(smile_market) :: market
      type(claim) :: option
      real(wp) :: unit
      real(dp), dimension(output_count) :: found, free
      logical :: are_too_fine(2)

      values = 0
      call find_course(expiry, curves, wild)
      unit = unit_of(terms, expiry%row%spot)
      if (wild /= tame .or. unit == 0) return
      if (must_stop() /= 0) return
      option = claim_of(terms, expiry%row%spot, unit)
      market = market_on_a_smile(expiry%smile, curves, dividends_of(expiry), &
         real(expiry%row%time, dp), expiry%steps%factor)
      are_too_fine = .false.
      call value_on_a_smile(knock_out(option, terms%knocks_in), &
         timeline_of(watched, dividends_of(expiry), curves), market, expiry%wanted, found, &
         are_too_fine(1))
      if (terms%knocks_in) then
         call value_on_a_smile(without_levels(option), timeline_of(watch(), dividends_of(expiry), &
            curves), market, expiry%wanted, free, are_too_fine(2))
         found = free - found
      end if
      if (any(are_too_fine)) wild = too_fine

      found(out_price) = max(found(out_price), 0.0_dp)
      values = unit*found
      values([out_delta, out_vanna]) = values([out_delta, out_vanna])/expiry%row%spot
      values(out_gamma) = values(out_gamma)/expiry%row%spot**2
   end subroutine price_on_a_smile

   pure subroutine price_by_formula(terms, expiry, greeks, values, wild)
      type(contract), intent(in) :: terms
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(output_count), wild
      type(claim) :: option
      real(wp) :: unit
      real(dp) :: found(3), up(3), down(3), slopes(slope_count), wider(3, 0:last_step)
      logical :: needed(slope_count)
      integer :: k

      values = 0
      wild = expiry%row%flag
      unit = unit_of(terms, expiry%row%spot)
      if (wild /= tame .or. unit == 0) return
      option = claim_of(terms, expiry%row%spot, unit)

      associate (market => expiry%row%market)
         found = by_formula(option, terms%knocks_in, market)
         values(out_price) = unit*max(found(1), 0.0_dp)
         if (.not. greeks) return

         needed = bumps_needed(terms, expiry)
         slopes = 0
         slopes(discounting) = -found(1)
         do k = width, discounting
            if (.not. needed(k)) cycle
            up = by_formula(option, terms%knocks_in, bumped(market, k, 1))
            down = by_formula(option, terms%knocks_in, bumped(market, k, -1))
            slopes(k) = slope_from(market, k, up(1), down(1))
         end do
         if (needed(first_bend)) then
            wider(:, 0) = found
            do k = 1, last_step
               wider(:, k) = by_formula(option, terms%knocks_in, &
                  market + bump_for(width, k*bend_step(market)))
            end do
            slopes(first_bend:) = bends_from(wider(1, :), wider(2, :), bend_step(market))
         end if
      end associate
      call set_greeks(expiry%row, unit*[found(2), found(3) - found(2)], unit*slopes, values)
      if (is_hit_now(option) .and. .not. terms%knocks_in) values(out_theta) = 0
   end subroutine price_by_formula

   pure function by_formula(option, knocks_in, market) result(total)
      type(claim), intent(in) :: option
      logical, value :: knocks_in
      real(dp), intent(in) :: market(3)
      real(dp) :: total(3), discount
      type(claim) :: out
      type(law) :: moves

      moves = law(market(carry) - market(width)**2/2, market(width), market(discounting))
      discount = exp_of(-moves%discounting)
      out = knock_out(option, knocks_in)
      if (is_hit_now(out)) then
         total = [out%at_hit, 0.0_dp, 0.0_dp]
      else
         total = discount*paid_to_survivors(out, moves)
         if (out%at_hit > 0) total = total + out%at_hit*paid_on_leaving(out, moves)
      end if
      if (knocks_in) total = discount*paid_within(without_levels(option), moves) - total
   end function by_formula
end module s30_corridor_rows
