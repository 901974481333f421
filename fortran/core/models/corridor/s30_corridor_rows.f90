! Prices a book's row as a claim of s30_corridor, and gives its Greeks. A knock-in is the option
! with no barrier, less the knock-out.
!
! A flat market with no dividend, under a watch that never stops, has closed forms. Any other row
! has events, and takes a route of s30_corridor_routes, or on a surface goes to
! s30_corridor_on_a_smile.
module s30_corridor_rows
   use s30_corridor, only: claim, far, law, paid_within
   use s30_corridor_always, only: paid_to_survivors
   use s30_corridor_exit, only: paid_on_leaving
   use s30_corridor_on_a_smile, only: by_carry, by_rate, by_time, by_vol, market_on_a_smile, &
      smile_market, value_on_a_smile
   use s30_corridor_routes, only: is_too_fine, is_walked, route, route_for, value_by
   use s30_course, only: bump_for, course, find_course, one_sided_slope => slope_from
   use s30_doubles, only: exp_of
   use s30_flags, only: tame, too_fine
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   use s30_lattice_contract, only: same_time
   use s30_one_row, only: bump_size, bumped, carry, discounting, set_greeks, share_of_expiry, &
      slope_from, width
   use s30_real_terms, only: as_of_today, dividends_of, expiry_terms
   use s30_terms_layout
   use s30_timeline, only: timeline_of, watch
   implicit none
   private
   public :: price_row, price_with_events

   ! What an option pays if it ends in the money.
   integer, parameter, public :: the_difference = 1, the_asset = 2, the_payout = 3

   ! In the caller's units. It pays an option on `side`, if that is not 0, and `cash`. A knock-out
   ! pays its rebate at the hit, and a knock-in at expiry if there was none.
   type, public :: contract
      real(wp) :: side = 0, strike = 0, cash = 0, rebate = 0
      real(wp) :: lower = 0, upper = huge(1.0_dp)  ! these stand for no barrier
      logical :: knocks_in = .false.
      integer :: pays = the_difference
      real(wp) :: payout = 0
   end type contract

   ! A larger count of observations stands for a continuous watch.
   real(wp), parameter :: most_dates = 10000

contains

   subroutine price_row(terms, row, expiry, greeks, values, wild)
      type(contract), intent(in) :: terms
      real(wp), intent(in) :: row(in_listed_times)
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(out_crho), wild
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
         call price_on_a_smile(terms, watch_of(row, expiry, window, is_listed), expiry, greeks, &
            values, wild)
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

   subroutine price_with_events(terms, watched, expiry, greeks, values, wild)
      type(contract), intent(in) :: terms
      type(watch), intent(in) :: watched
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(out_crho), wild
      type(course) :: market
      type(claim) :: option
      type(route) :: routes(merge(2, 1, terms%knocks_in))
      real(wp) :: unit
      real(dp) :: found(3), moved(3), prices(0:2), slopes(3), bump
      integer :: k, bumps

      values = 0
      call find_course(expiry, market, wild)
      unit = unit_of(terms, expiry%row%spot)
      if (wild /= tame .or. unit == 0) return
      if (must_stop() /= 0) return
      option = claim_of(terms, expiry%row%spot, unit)
      routes(1) = route_for(knock_out(option, terms%knocks_in), &
         timeline_of(watched, dividends_of(expiry), market), market)
      if (terms%knocks_in) routes(2) = route_for(without_levels(option), &
         timeline_of(watch(), dividends_of(expiry), market), market)
      if (any(is_too_fine(routes))) wild = too_fine
      if (wild /= tame) return

      call add_up(routes, market, bump_for(width, 0.0_dp), found)
      values(out_price) = unit*max(found(1), 0.0_dp)
      if (.not. greeks) return

      ! If all is paid at expiry, the rate only discounts it.
      prices(0) = found(1)
      slopes(discounting) = -found(1)
      do k = width, merge(carry, discounting, terms%knocks_in .or. terms%rebate == 0)
         ! A walk keeps its cells and steps, so it has almost no noise. A small bump then serves
         ! even a weekend with almost no variance.
         bump = bump_size(expiry%row%market, k)/2
         if (k < discounting .and. any(is_walked(routes))) then
            bump = min(bump, 2.0e-5_dp*expiry%row%market(width))
         end if
         do bumps = 1, 2
            if (must_stop() /= 0) return
            call add_up(routes, market, bump_for(k, bumps*bump), moved)
            prices(bumps) = moved(1)
         end do
         slopes(k) = one_sided_slope(prices, bump)
      end do
      call set_greeks(as_of_today(expiry), merge(1.0_wp, 0.0_wp, expiry%curves%on_forward), &
         unit*[found(2), found(3) - found(2)], unit*slopes, values)
      if (watched%is_continuous .and. is_hit_now(option) .and. .not. terms%knocks_in) then
         if (watched%dates(1) == 0) values(out_theta) = 0
      end if
   end subroutine price_with_events

   subroutine price_on_a_smile(terms, watched, expiry, greeks, values, wild)
      type(contract), intent(in) :: terms
      type(watch), intent(in) :: watched
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(out_crho), wild
      type(course) :: curves
      type(smile_market) :: market
      type(claim) :: option
      real(wp) :: unit
      real(dp), dimension(2 + by_time) :: found, free
      logical :: are_too_fine(2)

      values = 0
      call find_course(expiry, curves, wild)
      unit = unit_of(terms, expiry%row%spot)
      if (wild /= tame .or. unit == 0) return
      if (must_stop() /= 0) return
      option = claim_of(terms, expiry%row%spot, unit)
      market = market_on_a_smile(expiry%smile, curves, dividends_of(expiry), &
         real(expiry%row%time, dp))
      are_too_fine = .false.
      call value_on_a_smile(knock_out(option, terms%knocks_in), &
         timeline_of(watched, dividends_of(expiry), curves), market, greeks, found, are_too_fine(1))
      if (terms%knocks_in) then
         call value_on_a_smile(without_levels(option), timeline_of(watch(), dividends_of(expiry), &
            curves), market, greeks, free, are_too_fine(2))
         found = free - found
      end if
      if (any(are_too_fine)) wild = too_fine

      associate (spot => expiry%row%spot, slopes => found(3:))
         values = unit*[real(wp) :: max(found(1), 0.0_dp), found(2)/spot, &
            (found(3) - found(2))/spot**2, slopes(by_vol), slopes(by_time), &
            slopes(by_rate) + slopes(by_carry), slopes(by_carry)]
      end associate
   end subroutine price_on_a_smile

   ! The first route is the knock-out's. A second makes it a knock-in.
   pure subroutine add_up(routes, market, shift, total)
      type(route), intent(inout) :: routes(:)
      type(course), intent(in) :: market
      real(dp), intent(in) :: shift(3)
      real(dp), intent(out) :: total(3)
      real(dp) :: free(3)

      call value_by(routes(1), market, shift, total)
      if (size(routes) == 1) return
      call value_by(routes(2), market, shift, free)
      total = free - total
   end subroutine add_up

   pure subroutine price_by_formula(terms, expiry, greeks, values, wild)
      type(contract), intent(in) :: terms
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(out) :: values(out_crho), wild
      type(claim) :: option
      real(wp) :: unit
      real(dp) :: found(3), up(3), down(3), slopes(3)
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

         slopes(discounting) = -found(1)
         do k = width, merge(carry, discounting, terms%knocks_in .or. terms%rebate == 0)
            up = by_formula(option, terms%knocks_in, bumped(market, k, 1))
            down = by_formula(option, terms%knocks_in, bumped(market, k, -1))
            slopes(k) = slope_from(market, k, up(1), down(1))
         end do
      end associate
      call set_greeks(expiry%row, merge(1.0_wp, 0.0_wp, expiry%curves%on_forward), &
         unit*[found(2), found(3) - found(2)], unit*slopes, values)
      if (is_hit_now(option) .and. .not. terms%knocks_in) values(out_theta) = 0
   end subroutine price_by_formula

   pure real(wp) function unit_of(terms, spot)
      type(contract), intent(in) :: terms
      real(wp), intent(in) :: spot

      unit_of = max(abs(terms%side)*spot, terms%strike, terms%cash, terms%rebate)
      if (terms%pays == the_asset) unit_of = spot
      if (terms%pays == the_payout) unit_of = terms%payout
   end function unit_of

   ! Its amounts are shares of the `unit`, so that none is over 1. Its `at_hit` is the rebate,
   ! whichever way it knocks.
   pure type(claim) function claim_of(terms, spot, unit) result(option)
      type(contract), intent(in) :: terms
      real(wp), intent(in) :: spot, unit

      option = claim(side=real(terms%side, dp), log_strike=log_level(terms%strike), &
         cash=real(terms%cash/unit, dp), at_hit=real(terms%rebate/unit, dp), &
         floor=log_level(terms%lower), ceiling=log_level(terms%upper))
      select case (terms%pays)
      case (the_asset)
         option%asset = 1
      case (the_payout)
         option%amount = 1
      case default
         option%asset = real(terms%side*spot/unit, dp)
         option%amount = real(-terms%side*terms%strike/unit, dp)
      end select

   contains

      pure real(dp) function log_level(level)
         real(wp), intent(in) :: level

         log_level = merge(far, -far, level > 0)
         if (level > 0 .and. level < huge(1.0_dp)) then
            log_level = max(min(real(log(level/spot), dp), far), -far)
         end if
      end function log_level
   end function claim_of

   pure logical function is_hit_now(option)
      type(claim), intent(in) :: option

      is_hit_now = option%floor >= 0 .or. option%ceiling <= 0
   end function is_hit_now

   ! The claim itself, or the knock-out that a knock-in lacks.
   pure type(claim) function knock_out(option, knocks_in) result(out)
      type(claim), intent(in) :: option
      logical, value :: knocks_in

      out = option
      if (.not. knocks_in) return
      out%cash = option%cash - option%at_hit
      out%at_hit = 0
   end function knock_out

   pure type(claim) function without_levels(option) result(free)
      type(claim), intent(in) :: option

      free = option
      free%floor = -far
      free%ceiling = far
   end function without_levels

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
