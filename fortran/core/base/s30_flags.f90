! What is said of each option in a vector. Flags are reals, so that they share the numbers' lanes.
module s30_flags
   use s30_kinds, only: dp
   implicit none
   private

   ! A kernel gives each option a flag called `wild`. It is above 0 if double precision cannot price
   ! the option, and otherwise at most 0. A kernel that `may_miss` sets it to missed_tolerance for
   ! an option whose results may be inaccurate.
   real(dp), parameter, public :: tame = 0, missed_tolerance = -1

   ! The verdict on a book's row is one of the first two, or the number of a rule that it breaks.
   real(dp), parameter, public :: good_row = 0, missing_input = 0.5_dp, first_rule = 1
end module s30_flags
