! A barrier, a touch or a European in the caller's units, and the claims of s30_corridor that make
! it up.
module s30_corridor_contract
   use s30_corridor, only: claim, far
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   use s30_one_row, only: discounting, slope_count, slopes_needed
   use s30_real_terms, only: expiry_terms
   implicit none
   private
   public :: unit_of, claim_of, is_hit_now, knock_out, without_levels, bumps_needed

   ! What an option pays if it ends in the money.
   integer, parameter, public :: the_difference = 1, the_asset = 2, the_payout = 3

   ! It pays an option on `side`, if that is not 0, and `cash`. A knock-out pays its rebate at the
   ! hit, and a knock-in at expiry if there was none.
   type, public :: contract
      real(wp) :: side = 0, strike = 0, cash = 0, rebate = 0
      real(wp) :: lower = 0, upper = huge(1.0_dp)  ! these stand for no barrier
      logical :: knocks_in = .false.
      integer :: pays = the_difference
      real(wp) :: payout = 0
   end type contract

contains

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

   ! If all is paid at expiry, the rate only discounts it, and needs no bump.
   pure function bumps_needed(terms, expiry) result(needed)
      type(contract), intent(in) :: terms
      type(expiry_terms), intent(in) :: expiry
      logical :: needed(slope_count)

      needed = slopes_needed(expiry%wanted, expiry%curves%on_forward)
      if (terms%knocks_in .or. terms%rebate == 0) needed(discounting) = .false.
   end function bumps_needed
end module s30_corridor_contract
