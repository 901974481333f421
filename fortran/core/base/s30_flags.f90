! What is said of each option in a vector. Flags are reals, so that they share the numbers' lanes.
module s30_flags
   use s30_kinds, only: dp
   implicit none
   private
   public :: verdict_on

   ! A kernel gives each option a flag called `wild`. It is above 0 if double precision cannot price
   ! the option, and otherwise at most 0. A kernel that `may_miss` sets it to missed_tolerance for
   ! an option whose results may be inaccurate.
   real(dp), parameter, public :: tame = 0, missed_tolerance = -1

   ! A kernel that has `limits` sets it to one of these for an option that is beyond its method: in
   ! sigma sqrt(T), in r T or q T, or in detail that it cannot resolve. The row is then refused.
   real(dp), parameter, public :: too_wide = -2, too_steep = -3, too_fine = -4

   ! The verdict on a book's row is one of the first two, or the number of a rule that it breaks.
   real(dp), parameter, public :: good_row = 0, missing_input = 0.5_dp, first_rule = 1

contains

   ! From a kernel's flag. A model's limits are numbered after its rules.
   elemental real(dp) function verdict_on(flag, rule_count)
      real(dp), intent(in) :: flag
      integer, intent(in) :: rule_count

      verdict_on = merge(rule_count + 1 + (too_wide - flag), good_row, flag <= too_wide)
   end function verdict_on
end module s30_flags
