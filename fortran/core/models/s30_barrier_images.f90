! What a barrier adds to or takes from the vanilla: the terms B to F of s30_barrier.
!
! Each reflected term is a power of H/S times Phi. Its product with the density is formed from one
! joined exponent, and the power stands alone only where Phi is over 1/2, and so is at most 1. Each
! term has two legs, the asset's and the cash's, whose `drift` is (1 + mu) v and mu v.
module s30_barrier_images
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_first_passage, only: paid_at_the_hit
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_market, only: log_of_spot_over, market, market_of
   use s30_numbers
   implicit none
   private
   public :: images_of, beyond_vanilla

   ! The parts that do not depend on the strike. A knock-in's edge term is asset - X cash.
   type, public :: images
      type(market) :: now
      type(number) :: distance  ! ln(S/H)/v
      type(number) :: asset_power, cash_power, edge_asset, edge_cash, rebate
   end type images

contains

   ! `down` is 1 for a down barrier and -1 for an up one; `knocks_in` is 1 or -1 likewise.
   pure type(images) function images_of(expiry, log_ratio, down, knocks_in, rebate) result(it)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in), dimension(lanes) :: log_ratio, down, knocks_in, rebate
      type(number) :: drift(2), amount(2), power(2), peak(2), edge(2), image
      integer :: leg

      it%now = market_of(expiry)
      it%distance = log_of_spot_over(log_ratio)*it%now%per_width
      amount = [it%now%asset, it%now%cash_discount]
      do leg = 1, 2
         drift(leg) = it%now%carry*it%now%per_width + (1.5_wp - real(leg, wp))*it%now%width
         power(leg) = (-2.0_wp)*(drift(leg)*it%distance)
         power(leg) = amount(leg)*exp_of(pick(1 - power(leg)%c(:, 1), power(leg)))
         peak(leg) = amount(leg)*bell(drift(leg) + it%distance)
         image = scaled_cdf(power(leg), peak(leg), down*(drift(leg) - it%distance))
         edge(leg) = it%now%side*scaled_cdf(amount(leg), peak(leg), &
            it%now%side*(drift(leg) + it%distance)) - down*image
      end do
      it%asset_power = power(1)
      it%cash_power = power(2)
      it%edge_asset = edge(1)
      it%edge_cash = edge(2)

      it%rebate%c = 0
      if (.not. any_positive(rebate)) return
      it%rebate = scaled_cdf(amount(2), peak(2), down*(drift(2) + it%distance)) - image
      if (any_positive(-knocks_in*rebate)) it%rebate = pick(knocks_in, it%rebate, &
         paid_at_the_hit(it%now, down*log_of_spot_over(log_ratio), &
         down*(it%now%carry - 0.5_wp*(it%now%width*it%now%width)), peak(2)))
      it%rebate = pick(rebate, rebate*it%rebate)
   end function images_of

   ! `alive` is 1 where the strike is on the spot's side of the barrier, and otherwise 0. There a
   ! knock-out is the vanilla plus this, and elsewhere a knock-in is.
   pure type(number) function beyond_vanilla(it, strike, down, knocks_in, alive) result(total)
      type(images), intent(in) :: it
      type(strike_terms), intent(in) :: strike
      real(wp), intent(in), dimension(lanes) :: down, knocks_in, alive
      type(number) :: moneyness, d1, y1, peak

      total = choose(it%now%side*down > 0, alive - 1, alive) &
         *(it%edge_asset - strike%strike*it%edge_cash)
      if (any_positive(alive)) then
         moneyness = log_of_spot_over(strike%log_ratio)*it%now%per_width
         d1 = moneyness + it%now%carry*it%now%per_width + 0.5_wp*it%now%width
         y1 = d1 - 2.0_wp*it%distance
         peak = it%now%asset &
            *bell(d1, pick(alive, 2.0_wp*(it%distance*(moneyness - it%distance))))
         total = total + pick(alive, down*(scaled_cdf(it%asset_power, peak, down*y1) &
            - scaled_cdf(strike%strike*it%cash_power, peak, down*(y1 - it%now%width))))
      end if
      total = knocks_in*total + it%rebate
   end function beyond_vanilla
end module s30_barrier_images
