! Prices a book's row as a claim of s30_corridor, and gives its Greeks. A knock-in is the option
! with no barrier, less the knock-out.
module s30_corridor_rows
   use s30_corridor, only: claim, far, law, paid_within
   use s30_corridor_always, only: paid_to_survivors
   use s30_corridor_dated, only: price_on_dates
   use s30_corridor_exit, only: paid_on_leaving
   use s30_doubles, only: exp_of
   use s30_flags, only: tame, too_fine
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   use s30_one_row, only: bumped, carry, discounting, expiry_terms, set_greeks, share_of_expiry, &
      slope_from, width
   use s30_shared_layout, only: out_crho, out_price, out_theta
   implicit none
   private
   public :: watch_of, price_row

   ! In the caller's units. It pays an option on `side`, if that is not 0, and `cash`. A knock-out
   ! pays its rebate at the hit, and a knock-in at expiry if there was none.
   type, public :: contract
      real(wp) :: side = 0, strike = 0, cash = 0, rebate = 0
      real(wp) :: lower = 0, upper = huge(1.0_dp)  ! these stand for no barrier
      logical :: knocks_in = .false.
   end type contract

   type, public :: watch
      integer :: dates
      real(dp) :: first
   end type watch

contains

   ! At expiry, all that is left of any watch is the spot itself.
   pure type(watch) function watch_of(expiry, is_dated, count, has_first, first)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: is_dated, count, has_first, first

      watch_of%dates = merge(int(count), 0, is_dated > 0 .and. expiry%time > 0)
      watch_of%first = merge(share_of_expiry(first, expiry), real(1/count, dp), has_first > 0)
   end function watch_of

   subroutine price_row(terms, watched, expiry, on_forward, greeks, values, wild)
      type(contract), intent(in) :: terms
      type(watch), intent(in) :: watched
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: on_forward
      logical, value :: greeks
      real(wp), intent(out) :: values(out_crho), wild
      type(claim) :: option
      real(wp) :: unit
      real(dp) :: found(3), up(3), down(3), slopes(3)
      logical :: gave_up
      integer :: k

      values = 0
      wild = expiry%flag
      if (wild /= tame) return
      unit = max(abs(terms%side)*expiry%spot, terms%strike, terms%cash, terms%rebate)
      if (unit == 0) return
      if (watched%dates > 0) then
         if (must_stop() /= 0) return
      end if
      option = claim_of(terms, watched, expiry%spot, unit)

      gave_up = .false.
      call find_value(option, terms%knocks_in, expiry%market, found, gave_up)
      values(out_price) = unit*max(found(1), 0.0_dp)
      if (gave_up) wild = too_fine
      if (gave_up .or. .not. greeks) return

      ! If all is paid at expiry, the rate only discounts it.
      slopes(discounting) = -found(1)
      do k = width, merge(carry, discounting, terms%knocks_in .or. terms%rebate == 0)
         if (must_stop() /= 0) return
         call find_value(option, terms%knocks_in, bumped(expiry%market, k, 1), up, gave_up)
         call find_value(option, terms%knocks_in, bumped(expiry%market, k, -1), down, gave_up)
         slopes(k) = slope_from(expiry%market, k, up(1), down(1))
      end do
      if (gave_up) wild = too_fine
      call set_greeks(expiry, on_forward, unit*[found(2), found(3) - found(2)], unit*slopes, values)
      if (is_hit_now(option) .and. .not. terms%knocks_in) values(out_theta) = 0
   end subroutine price_row

   ! Its amounts are shares of the `unit`, so that none is over 1.
   pure type(claim) function claim_of(terms, watched, spot, unit) result(option)
      type(contract), intent(in) :: terms
      type(watch), intent(in) :: watched
      real(wp), intent(in) :: spot, unit

      option = claim(side=real(terms%side, dp), asset=real(abs(terms%side)*spot/unit, dp), &
         strike=real(terms%strike/unit, dp), log_strike=log_level(terms%strike), &
         cash=real(terms%cash/unit, dp), at_hit=real(terms%rebate/unit, dp), &
         floor=log_level(terms%lower), ceiling=log_level(terms%upper), dates=watched%dates, &
         first=watched%first)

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

      is_hit_now = option%dates == 0 .and. (option%floor >= 0 .or. option%ceiling <= 0)
   end function is_hit_now

   ! The claim's `at_hit` comes in as the rebate, whichever way it knocks.
   pure subroutine find_value(option, knocks_in, market, total, gave_up)
      type(claim), intent(in) :: option
      logical, value :: knocks_in
      real(dp), intent(in) :: market(3)
      real(dp), intent(out) :: total(3)
      logical, intent(inout) :: gave_up
      type(claim) :: out, free
      type(law) :: moves
      real(dp) :: discount

      moves = law(market(carry) - market(width)**2/2, market(width), market(discounting))
      discount = exp_of(-moves%discounting)
      out = option
      if (knocks_in) then
         out%cash = option%cash - option%at_hit
         out%at_hit = 0
      end if

      if (out%dates > 0) then
         call price_on_dates(out, moves, total, gave_up)
      else if (is_hit_now(out)) then
         total = [out%at_hit, 0.0_dp, 0.0_dp]
      else
         total = discount*paid_to_survivors(out, moves)
         if (out%at_hit > 0) total = total + out%at_hit*paid_on_leaving(out, moves)
      end if

      if (.not. knocks_in) return
      free = option
      free%floor = -far
      free%ceiling = far
      total = discount*paid_within(free, moves) - total
   end subroutine find_value
end module s30_corridor_rows
