! One option on a stock that pays cash, as the lattice takes it.
!
! Amounts are in units of the spot, and times in units of the expiry. So the spot and the expiry are
! both 1, and `rate`, `yield` and `width` stand for r T, q T and sigma sqrt(T). In those units every
! legal option fits double precision, and the lattice needs no wider kind.
module s30_lattice_contract
   use, intrinsic :: iso_fortran_env, only: real32
   use s30_kinds, only: dp
   implicit none
   private
   public :: set_incentive, one_piece, during

   ! Times this close, relative to their size, are the same time. A dividend often falls on the
   ! expiry, and the two times may have been rounded differently, even in single precision.
   real(dp), parameter, public :: same_time = 4*epsilon(1.0_real32)

   type, public :: contract
      real(dp) :: side  ! 1 for a call, and -1 for a put
      logical :: is_american
      real(dp) :: strike, width, rate, yield

      logical :: may_exercise  ! between ex-dates

      ! These two set the time steps. A Greek moves another input and keeps them, because the price
      ! jumps slightly wherever the number of steps changes.
      real(dp) :: years  ! to the expiry
      real(dp) :: incentive  ! see set_incentive
   end type contract

   type, public :: dividend
      real(dp) :: time, amount
   end type dividend

   ! On curves the lattice's time is a clock, which runs from 0 to 1 about as the variance does. The
   ! contract then has the market's totals, and each piece has its own rates, by that clock.
   type, public :: piece
      real(dp) :: ends, width, rate, yield
      real(dp) :: pace  ! of true time
      real(dp) :: exposure  ! half the derivative of width**2 by the quoted width
      real(dp) :: incentive
   end type piece

contains

   ! The incentive is roughly the most that early exercise can earn between ex-dates over the
   ! option's life, as a share of the strike. The annual figure is rounded up, to levels that lie
   ! between round rates, so that bumping a rate seldom changes the time steps. Under the first
   ! level it needs no more steps, and counts as 0. So the price has no jump at a rate of zero.
   pure subroutine set_incentive(option)
      type(contract), intent(inout) :: option
      real(dp), parameter :: first_level = 0.00185_dp, between_levels = 0.005_dp
      ! A call is exercised above the strike, where its yield is earned on more than the strike.
      real(dp), parameter :: call_factor = 2.5_dp
      real(dp) :: annual, levels

      annual = option%rate - min(option%yield, 0.0_dp)
      if (option%side > 0) annual = call_factor*(option%yield - min(option%rate, 0.0_dp))
      annual = annual/option%years
      option%may_exercise = option%is_american .and. annual > 0
      option%incentive = 0
      if (option%is_american .and. annual > first_level) then
         levels = aint((annual - first_level)/between_levels) + 1
         option%incentive = (first_level + levels*between_levels)*option%years
      end if
   end subroutine set_incentive

   pure type(piece) function one_piece(option)
      type(contract), intent(in) :: option

      one_piece = piece(1, option%width, option%rate, option%yield, 1, option%width, &
         option%incentive)
   end function one_piece

   ! The contract as it would be if this piece's market held throughout.
   pure type(contract) function during(option, market) result(own)
      type(contract), intent(in) :: option
      type(piece), intent(in) :: market

      own = option
      own%width = market%width
      own%rate = market%rate
      own%yield = market%yield
      own%incentive = market%incentive
   end function during
end module s30_lattice_contract
