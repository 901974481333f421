! What the searches for an implied volatility share, where the price has no closed form.
module s30_quotes
   use s30_black_scholes, only: expiry_terms, set_expiries, strike_terms
   use s30_elementary, only: log_of_ratio
   use s30_implied_vol, only: without_time_value
   use s30_kinds, only: dp, not_a_number
   use s30_lanes, only: choose, is_wide, lanes, wp
   use s30_statuses, only: above_upper_bound, below_intrinsic, solved
   use s30_vanilla_layout
   use s30_vanilla_rules, only: screen_rows
   implicit none
   private
   public :: judge_quotes, highest_vol, set_trial, straightened_gap, nan_unless_solved

contains

   ! Compares each quote with the prices at zero and at infinite volatility. The `excess` is what it
   ! has over the first, or 0 if there is nothing to search for.
   pure subroutine judge_quotes(strike, expiry, quote, least, greatest, excess, status)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), dimension(lanes), intent(in) :: quote, least, greatest
      real(wp), dimension(lanes), intent(out) :: excess, status
      real(wp) :: slack(lanes)

      ! In the money, an excess no larger than the rounding error of the inputs counts as zero.
      slack = 4*epsilon(1.0_dp)*max(expiry%spot, strike%strike, least)
      excess = choose(abs(quote - least) <= min(slack, least), 0.0_wp, quote - least)
      status = choose(quote < greatest, solved, above_upper_bound)
      status = choose(excess > 0, status, choose(excess < 0, below_intrinsic, &
         without_time_value(max(abs(strike%log_ratio), abs(expiry%carry), least))))
      excess = choose(status > solved, 0.0_wp, excess)
   end subroutine judge_quotes

   ! An American price nears its upper bound so slowly that a quote just under it would need a
   ! volatility of millions. None over 100 is sought, unless sigma sqrt(T) is still under 1.
   pure function highest_vol(expiry)
      type(expiry_terms), intent(in) :: expiry
      real(wp) :: highest_vol(lanes)

      highest_vol = max(100.0_wp, 1/max(expiry%root_time, tiny(1.0_wp)**0.25_wp))
   end function highest_vol

   ! The terms of an option at a trial volatility and yield. No engine has seen those, so they are
   ! screened here by the vanilla's rules. A lane whose trial is `wild` gets harmless terms.
   pure subroutine set_trial(strike, expiry, side, sigma, dividend, trial, wild)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(in) :: expiry
      real(wp), dimension(lanes), intent(in) :: side, sigma, dividend
      type(expiry_terms), intent(out) :: trial
      real(wp), intent(out) :: wild(lanes)
      logical, parameter :: all_suspect(input_count) = .true.
      real(wp) :: row(lanes, input_count)

      row(:, in_kind) = side
      row(:, in_spot) = expiry%spot
      row(:, in_strike) = strike%strike
      row(:, in_expiry) = expiry%time
      row(:, in_rate) = expiry%rate
      row(:, in_dividend) = dividend
      row(:, in_vol) = sigma
      wild = 0
      if (.not. is_wide) call screen_rows(row, all_suspect, .true., wild)
      call set_expiries(row(:, in_kind), row(:, in_spot), row(:, in_expiry), row(:, in_vol), &
         row(:, in_rate), row(:, in_dividend), .true., trial)
   end subroutine set_trial

   ! What a price's `excess` over its `floor` lacks of the `wanted` one, adjusted so that Newton's
   ! method works on a nearly straight line. In the money that line is the excess's square root,
   ! because it grows as a square once exercise stops. Otherwise it is the excess's logarithm.
   pure function straightened_gap(floor, excess, wanted) result(gap)
      real(wp), dimension(lanes), intent(in) :: floor, excess, wanted
      real(wp), dimension(lanes) :: gap, by_root, by_logarithm

      by_root = 2*(sqrt(excess)*sqrt(max(wanted, 0.0_wp)) - excess)
      by_logarithm = excess*log_of_ratio(max(wanted, tiny(wanted)), max(excess, tiny(wanted)))
      gap = choose(floor > 0, by_root, by_logarithm)
   end function straightened_gap

   elemental real(wp) function nan_unless_solved(value, status)
      real(wp), intent(in) :: value, status

      nan_unless_solved = real(merge(not_a_number, real(value, dp), status > solved), wp)
   end function nan_unless_solved
end module s30_quotes
