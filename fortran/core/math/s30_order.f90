! How many terms a number of s30_numbers has. A plain number has its value alone. The generator
! derives s30_order_taylor, which has every term of s30_series, for the `_taylor` twins.
module s30_order
   implicit none
   private

   integer, parameter, public :: terms = 1
end module s30_order
