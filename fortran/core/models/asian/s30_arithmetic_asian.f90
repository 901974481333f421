! A call or a put on the arithmetic average of the spot, paid at expiry.
!
! Take the part of the average that is already fixed off the strike, to leave K. Let the rest be A,
! with the forward F. Then, before discounting,
!
!    call = F - E min(A, K)    and    put = K - E min(A, K).
!
! s30_average_walk finds that expectation for any dates, and s30_even_average for many even ones.
! s30_average_on_curves brings a term structure to the first of those.
! It gains nothing from the upper tail of A, which a grid would otherwise have to follow.
module s30_arithmetic_asian
   use s30_arithmetic_asian_layout
   use s30_average_on_curves, only: cap_on_curves, growth_on_curves
   use s30_average_walk, only: cap_average
   use s30_bends, only: bends_from, last_step
   use s30_course, only: bump_for, course, find_course, one_sided_slope => slope_from
   use s30_doubles, only: exp_of
   use s30_even_average, only: cap_even_average, even_fixings, even_growth
   use s30_flags, only: tame, too_fine
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_lanes, only: lanes, wp
   use s30_one_row, only: bend_step, bump_size, bumped, carry, discounting, first_bend, &
      market_terms => expiry_terms, prepare_strikes, set_greeks, share_of_expiry, slope_count, &
      slope_from, slopes_needed, strike_terms, width
   use s30_real_terms, only: as_of_today, expiry_terms, prepare_expiries, start
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

   ! The amounts are shares of the greater of them, and the times are shares of the expiry.
   type :: contract
      real(dp) :: side, floating, strike
      type(even_fixings) :: even
      real(dp), allocatable :: times(:)  ! rising; none if they are even
   end type contract

contains

   subroutine evaluate(row, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: row(input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(output_count)
      real(wp), intent(out) :: wild(lanes)
      type(contract) :: option
      real(wp) :: floating, left, unit
      type(course), allocatable :: curves  ! if the market is not flat
      real(dp) :: found(3), slopes(slope_count)
      logical :: gave_up

      values = 0
      wild = expiry%row%flag
      if (wild(1) /= tame) return
      floating = (1 - row(in_fixed_share))*expiry%row%spot
      left = strike%strike
      if (row(in_fixed_share) > 0) left = left - row(in_fixed_share)*row(in_average_so_far)
      unit = max(floating, abs(left))
      if (must_stop() /= 0) return
      if (unit == 0) return
      option = contract(real(row(in_kind), dp), real(floating/unit, dp), real(left/unit, dp), &
         fixings_of(row, expiry%row), share_of_expiry(real(expiry%listed_times, wp), expiry%row))

      if (expiry%pieces > 1) then
         allocate (curves)
         call find_course(expiry, curves, wild(1))
         if (wild(1) /= tame) return
      end if
      gave_up = .false.
      call find_value(option, expiry%row%market, found, gave_up, curves, bump_for(width, 0.0_dp))
      values(out_price) = unit*found(1)
      if (greeks) then
         call find_slopes(option, expiry%row%market, found, &
            slopes_needed(expiry%wanted, expiry%curves%on_forward), slopes, gave_up, curves)
         call set_greeks(as_of_today(expiry), unit*found(2:), unit*slopes, values)
      end if
      if (gave_up) wild = too_fine
   end subroutine evaluate

   ! `found` is the value with no bump. `flat` is the market with the same totals as any `curves`.
   subroutine find_slopes(option, flat, found, needed, slopes, gave_up, curves)
      type(contract), intent(in) :: option
      real(dp), intent(in) :: flat(3), found(3)
      logical, intent(in) :: needed(slope_count)
      real(dp), intent(out) :: slopes(slope_count)
      logical, intent(inout) :: gave_up
      type(course), intent(in), optional :: curves
      real(dp) :: moved(3, 0:last_step), bump
      integer :: k

      slopes = 0
      slopes(discounting) = -found(1)
      moved = spread(found, 2, last_step + 1)
      do k = width, carry
         if (.not. needed(k)) cycle
         if (present(curves)) then
            bump = bump_size(flat, k)
            call find_after(bump_for(k, bump), moved(:, 1))
            call find_after(bump_for(k, 2*bump), moved(:, 2))
            slopes(k) = one_sided_slope(moved(1, :2), bump)
         else
            call find_after(bumped(flat, k, 1) - flat, moved(:, 1))
            call find_after(bumped(flat, k, -1) - flat, moved(:, 2))
            slopes(k) = slope_from(flat, k, moved(1, 1), moved(1, 2))
         end if
      end do
      if (.not. needed(first_bend)) return
      do k = 1, last_step
         call find_after(bump_for(width, k*bend_step(flat)), moved(:, k))
      end do
      slopes(first_bend:) = bends_from(moved(1, :), moved(2, :), bend_step(flat))

   contains

      subroutine find_after(shift, value)
         real(dp), intent(in) :: shift(3)
         real(dp), intent(inout) :: value(3)

         if (gave_up) return
         if (must_stop() /= 0) return
         call find_value(option, flat + shift, value, gave_up, curves, shift)
      end subroutine find_after
   end subroutine find_slopes

   ! By default a continuous average starts now, and the first of n fixings is at 1/n.
   pure type(even_fixings) function fixings_of(row, market) result(even)
      real(wp), intent(in) :: row(input_count)
      type(market_terms), intent(in) :: market

      even = even_fixings(count=1, first=1)
      if (row(in_fixed_share) >= 1) return  ! then the count and the first time may be missing
      even = even_fixings(count=0, first=0)
      if (row(in_has_fixings) > 0) then
         even = even_fixings(int(row(in_fixings)), real(1/row(in_fixings), dp))
      end if
      if (row(in_has_first_fixing) > 0 .and. even%count /= 1) then
         even%first = share_of_expiry(row(in_first_fixing), market)
      end if
      if (even%first >= 1 .or. market%time == 0) even = even_fixings(count=1, first=1)
   end function fixings_of

   ! The price, S delta and S**2 gamma. Any `curves`, with their `shift`, stand for the flat
   ! market's width and carry.
   pure subroutine find_value(option, market, found, gave_up, curves, shift)
      type(contract), intent(in) :: option
      real(dp), intent(in) :: market(3)
      real(dp), intent(out) :: found(3)
      logical, intent(inout) :: gave_up
      type(course), intent(in), optional :: curves
      real(dp), intent(in) :: shift(3)
      real(dp), parameter :: largest = 1.0e250_dp
      real(dp) :: forward, k, capped(3)

      if (present(curves)) then
         forward = option%floating*growth_on_curves(option%even, option%times, curves, shift)
      else if (size(option%times) > 0) then
         forward = option%floating*sum(exp_of(market(carry)*option%times))/size(option%times)
      else
         forward = option%floating*even_growth(option%even, market(carry))
      end if

      if (option%strike <= forward/largest) then  ! the average is sure to pass the strike
         capped = [option%strike, 0.0_dp, 0.0_dp]
      else if (forward <= option%strike/largest) then  ! or sure not to
         capped = [forward, forward, 0.0_dp]
      else
         k = option%strike/forward
         if (present(curves)) then
            call cap_on_curves(k, option%even, option%times, curves, shift, capped, gave_up)
         else if (size(option%times) > 0) then
            call cap_average(k, option%times, exp_of(market(carry)*option%times), market(width), &
               capped, gave_up)
         else
            call cap_even_average(k, option%even, market(width), market(carry), capped, gave_up)
         end if
         ! Far from the money, a tiny error could otherwise give a Greek the wrong sign.
         capped = forward*min(max(capped, [0.0_dp, 0.0_dp, -huge(k)]), [1.0_dp, 1.0_dp, 0.0_dp])
         capped(1) = min(capped(1), option%strike)
      end if
      found = merge([forward, forward, 0.0_dp], [option%strike, 0.0_dp, 0.0_dp], option%side > 0) &
         - capped
      found = exp_of(-market(discounting))*found
   end subroutine find_value
end module s30_arithmetic_asian
