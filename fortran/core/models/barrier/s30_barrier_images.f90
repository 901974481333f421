! What a barrier adds to or takes from the vanilla: the terms B to F of s30_barrier.
!
! Each reflected term is a power of H/S times Phi. At a low volatility the power can overflow while
! Phi underflows. So in Phi's tail, the exponents of the power and of the Normal density are added
! before either is exponentiated. The power is computed alone only where Phi is over 1/2, and there
! the power is at most 1. Each term has two legs, the asset's and the cash's, whose `drift` is (1 +
! mu) v and mu v.
module s30_barrier_images
   use s30_black_scholes, only: expiry_terms, strike_terms
   use s30_first_passage, only: paid_at_the_hit
   use s30_lanes, only: any_positive, choose, lanes, wp
   use s30_market, only: log_of_spot_over, market, set_market
   use s30_numbers
   implicit none
   private
   public :: images_of, edges_of, beyond_vanilla

   ! The parts that do not depend on the strike. The first leg is the asset's.
   type, public :: images
      type(market) :: now
      type(number) :: distance  ! ln(S/H)/v
      type(number) :: drift(2)
   end type images

   ! The terms B, D, E and F, which do not depend on the strike either. They double the work, and
   ! the commonest contracts do not need them. A knock-in's edge term, B - w y D, is asset - X cash.
   type, public :: edges
      type(number) :: asset, cash, rebate
   end type edges

contains

   pure subroutine images_of(expiry, log_ratio, mirror)
      type(expiry_terms), intent(in) :: expiry
      real(wp), intent(in) :: log_ratio(lanes)
      type(images), intent(out) :: mirror
      type(number) :: carried

      call set_market(expiry, mirror%now)
      mirror%distance = log_of_spot_over(log_ratio)*mirror%now%per_width
      carried = mirror%now%carry*mirror%now%per_width
      mirror%drift(1) = carried + 0.5_wp*mirror%now%width
      mirror%drift(2) = carried - 0.5_wp*mirror%now%width
   end subroutine images_of

   ! The two legs of a reflected term: amount (H/S)**(2 drift/v) Phi(d), given the leg's `peak`,
   ! which has phi(d) in place of Phi(d). The cash's amount is `strike` exp(-r T).
   pure subroutine reflect_legs(mirror, strike, asset_peak, cash_peak, asset_d, cash_d, asset, cash)
      type(images), intent(in) :: mirror
      real(wp), intent(in) :: strike(lanes)
      type(number), intent(in) :: asset_peak, cash_peak, asset_d, cash_d
      type(number), intent(out) :: asset, cash
      real(wp) :: greater_d(lanes)

      asset%c = 0
      cash%c = 0
      greater_d = max(asset_d%c(:, 1), cash_d%c(:, 1))
      if (any_positive(greater_d)) then  ! the powers are seldom needed
         asset = mirror%now%asset*power_of_ratio(mirror, 1)
         cash = (strike*mirror%now%cash_discount)*power_of_ratio(mirror, 2)
      end if
      asset = scaled_cdf(asset, asset_peak, asset_d)
      cash = scaled_cdf(cash, cash_peak, cash_d)
   end subroutine reflect_legs

   ! (H/S)**(2 drift/v). A power that is large enough to overflow is never used, and becomes 1.
   pure type(number) function power_of_ratio(mirror, leg)
      type(images), intent(in) :: mirror
      integer, value :: leg
      type(number) :: logarithm

      logarithm = (-2.0_wp)*(mirror%drift(leg)*mirror%distance)
      power_of_ratio = exp_of(pick(1 - logarithm%c(:, 1), logarithm))
   end function power_of_ratio

   ! `down` is 1 for a down barrier and -1 for an up one; `knocks_in` is 1 or -1 likewise.
   pure type(edges) function edges_of(mirror, level, log_ratio, down, knocks_in, rebate) &
      result(edge)
      type(images), intent(in) :: mirror
      real(wp), intent(in), dimension(lanes) :: level, log_ratio, down, knocks_in, rebate
      real(wp), parameter :: one(lanes) = 1
      type(number) :: d1, d2, peak, asset, cash

      ! As in the vanilla, the asset's peak is the cash's times the strike, which here is H.
      d1 = mirror%drift(1) + mirror%distance
      d2 = mirror%drift(2) + mirror%distance
      peak = mirror%now%cash_discount*gaussian(d2)
      call reflect_legs(mirror, one, level*peak, peak, down*(mirror%drift(1) - mirror%distance), &
         down*(mirror%drift(2) - mirror%distance), asset, cash)
      associate (side => mirror%now%side)
         edge%asset = side*scaled_cdf(mirror%now%asset, level*peak, side*d1) - down*asset
         edge%cash = side*scaled_cdf(mirror%now%cash_discount, peak, side*d2) - down*cash
      end associate

      edge%rebate%c = 0
      if (.not. any_positive(rebate)) return
      if (any_positive(knocks_in*rebate)) then
         edge%rebate = scaled_cdf(mirror%now%cash_discount, peak, down*d2) - cash
      end if
      if (any_positive(-knocks_in*rebate)) edge%rebate = pick(knocks_in, edge%rebate, &
         paid_at_the_hit(mirror%now, down*log_of_spot_over(log_ratio), &
         down*(mirror%now%carry - 0.5_wp*(mirror%now%width*mirror%now%width)), peak))
      edge%rebate = pick(rebate, rebate*edge%rebate)
   end function edges_of

   ! `alive` is 1 where the strike is on the spot's side of the barrier, and otherwise 0. Where it
   ! is 1, a knock-out is worth the vanilla plus this result. Where it is 0, a knock-in is.
   ! `edge_share` is the multiple of the edge term that a knock-in holds. The edges are needed only
   ! if some lane has such a multiple, or a rebate.
   pure type(number) function beyond_vanilla(mirror, strike, down, knocks_in, alive, edge_share, &
      edge, needs_edges) result(total)
      type(images), intent(in) :: mirror
      type(strike_terms), intent(in) :: strike
      real(wp), intent(in), dimension(lanes) :: down, knocks_in, alive, edge_share
      type(edges), intent(in) :: edge
      logical, value :: needs_edges
      type(number) :: moneyness, d1, y1, peak, asset, cash

      total%c = 0
      if (any_positive(alive)) then
         moneyness = log_of_spot_over(strike%log_ratio)*mirror%now%per_width
         d1 = moneyness + mirror%drift(1)
         y1 = d1 - 2.0_wp*mirror%distance
         peak = mirror%now%asset &
            *gaussian(d1, pick(alive, 2.0_wp*(mirror%distance*(moneyness - mirror%distance))))
         call reflect_legs(mirror, strike%strike, peak, peak, (alive*down)*y1, &
            (alive*down)*(y1 - mirror%now%width), asset, cash)
         total = pick(alive, (knocks_in*down)*(asset - cash))
      end if
      if (needs_edges) total = total &
         + (knocks_in*edge_share)*(edge%asset - strike%strike*edge%cash) + edge%rebate
   end function beyond_vanilla
end module s30_barrier_images
