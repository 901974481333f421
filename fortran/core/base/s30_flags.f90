! What is said of each option in a vector. Flags are reals, so that they share the numbers' lanes.
module s30_flags
   use s30_kinds, only: dp
   implicit none
   private

   ! A kernel's `wild` is above 0 for a wild option, and otherwise at most 0. Only a kernel that
   ! `may_miss` gives a meaning to a value below 0, and that value is this one.
   real(dp), parameter, public :: tame = 0, missed_tolerance = -1

   ! The verdict on a book's row is one of the first two, or the number of a rule that it breaks.
   real(dp), parameter, public :: good_row = 0, missing_input = 0.5_dp, first_rule = 1
end module s30_flags
