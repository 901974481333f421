! A call or a put on the arithmetic average of the spot, paid at expiry.
!
! Take the part of the average that is already fixed off the strike, to leave K. Let the rest be A,
! with the forward F. Then, before discounting,
!
!    call = F - E min(A, K)    and    put = K - E min(A, K).
!
! s30_average_walk finds that expectation for any dates, and s30_even_average for many even ones.
! It gains nothing from the upper tail of A, which a grid would otherwise have to follow.
module s30_arithmetic_asian
   use, intrinsic :: iso_c_binding, only: c_f_pointer
   use s30_arithmetic_asian_layout
   use s30_average_walk, only: cap_average
   use s30_doubles, only: exp_of
   use s30_even_average, only: cap_even_average, even_fixings, even_growth
   use s30_flags, only: tame, too_fine
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_lanes, only: lanes, wp
   use s30_one_row, only: bumped, carry, discounting, market_terms => expiry_terms, &
      prepare_market => prepare_expiries, prepare_strikes, set_greeks, share_of_expiry, &
      slope_from, strike_terms, width
   use s30_requests, only: request
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

   type :: expiry_terms
      type(market_terms) :: row
      real(dp), pointer, contiguous :: fixing_times(:) => null()  ! rising; none if they are even
   end type expiry_terms

   ! The amounts are shares of the greater of them, and the times are shares of the expiry.
   type :: contract
      real(dp) :: side, floating, strike
      type(even_fixings) :: even
      real(dp), allocatable :: times(:)
   end type contract

contains

   ! The caller's table starts with its own length, and the times follow.
   subroutine start(job, expiry)
      type(request), intent(in) :: job
      type(expiry_terms), intent(inout) :: expiry
      real(dp), pointer :: length
      real(dp), pointer, contiguous :: table(:)

      call c_f_pointer(job%inputs(in_fixing_times)%address, length)
      call c_f_pointer(job%inputs(in_fixing_times)%address, table, [int(length)])
      expiry%fixing_times => table(2:)
   end subroutine start

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, input_count)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry

      call prepare_market(inputs, greeks, expiry%row)
   end subroutine prepare_expiries

   subroutine evaluate(row, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: row(input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(output_count)
      real(wp), intent(out) :: wild(lanes)
      type(contract) :: option
      real(wp) :: floating, left, unit
      real(dp) :: found(3), up(3), down(3), slopes(3)
      logical :: gave_up
      integer :: k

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
         fixings_of(row, expiry%row), share_of_expiry(real(expiry%fixing_times, wp), expiry%row))

      associate (market => expiry%row%market)
         gave_up = .false.
         call find_value(option, market, found, gave_up)
         values(out_price) = unit*found(1)
         if (greeks .and. .not. gave_up) then
            slopes(discounting) = -found(1)
            do k = width, carry
               if (must_stop() /= 0) return
               call find_value(option, bumped(market, k, 1), up, gave_up)
               call find_value(option, bumped(market, k, -1), down, gave_up)
               slopes(k) = slope_from(market, k, up(1), down(1))
            end do
            call set_greeks(expiry%row, row(in_on_forward), unit*found(2:), unit*slopes, values)
         end if
      end associate
      if (gave_up) wild = too_fine
   end subroutine evaluate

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

   ! The price, S delta and S**2 gamma.
   pure subroutine find_value(option, market, found, gave_up)
      type(contract), intent(in) :: option
      real(dp), intent(in) :: market(3)
      real(dp), intent(out) :: found(3)
      logical, intent(inout) :: gave_up
      real(dp), parameter :: largest = 1.0e250_dp
      real(dp) :: forward, k, capped(3)

      if (size(option%times) > 0) then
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
         if (size(option%times) > 0) then
            call cap_average(k, option%times, market(width), market(carry), capped, gave_up)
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
