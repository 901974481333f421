! The number kinds of the core.
module s30_kinds
   use, intrinsic :: iso_fortran_env, only: dp => real64, int8, int64
   implicit none
   private
   public :: dp, int8, int64

   ! Holds any product that the formulas can form from finite doubles.
   integer, parameter, public :: wide = selected_real_kind(18, 4900)

   real(dp), parameter, public :: least_positive = transfer(1_int64, 1.0_dp)
   real(dp), parameter, public :: infinity = transfer(shiftl(2047_int64, 52), 1.0_dp)
   real(dp), parameter, public :: not_a_number = transfer(shiftl(4095_int64, 51), 1.0_dp)

   ! NAG's safe range, X02AMF: it and its reciprocal are both normal numbers.
   real(dp), parameter, public :: safe_minimum = tiny(1.0_dp)*(1 + epsilon(1.0_dp))
end module s30_kinds
