! Cash-or-nothing, on curves or with cash dividends. s30_european_on_terms has the method.
module s30_cash_or_nothing_on_terms
   use s30_corridor_contract, only: contract, the_payout
   use s30_european_on_terms, only: from_the_flat_market, price_unless_flat
   use s30_lanes, only: lanes, wp
   use s30_one_row, only: prepare_strikes, strike_terms
   use s30_real_terms, only: expiry_terms, flat_inputs, prepare_expiries, start
   use s30_cash_or_nothing_on_terms_layout
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

contains

   subroutine evaluate(row, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: row(input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(output_count)
      real(wp), intent(out) :: wild(lanes)
      logical :: is_flat

      call price_unless_flat(contract(side=row(in_kind), strike=strike%strike, &
         pays=the_payout, payout=row(in_payout)), &
         expiry, greeks, values, wild(1), is_flat)
      if (.not. is_flat) return
      call price_flat([flat_inputs(row, expiry), row(in_payout)], expiry, greeks, values)
   end subroutine evaluate

   pure subroutine price_flat(inputs, expiry, greeks, values)
      use s30_cash_or_nothing, only: evaluate, flat_expiry => expiry_terms, &
         flat_strike => strike_terms, prepare_expiries, prepare_strikes
      use s30_cash_or_nothing_layout, only: flat_count => input_count
      real(wp), intent(in) :: inputs(flat_count)
      type(expiry_terms), intent(in) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(output_count)
      type(flat_strike) :: strike
      type(flat_expiry) :: market
      real(wp) :: wild(lanes)

      call prepare_strikes(inputs, strike)
      call prepare_expiries(inputs, .true., market)
      call evaluate(inputs, strike, market, greeks, values, wild)
      if (greeks) call from_the_flat_market(expiry, values)
   end subroutine price_flat
end module s30_cash_or_nothing_on_terms
