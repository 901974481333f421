! The real kind of the library, under the name that older callers use.
module nag_precisions
   implicit none
   private

   integer, parameter, public :: wp = selected_real_kind(15, 307)
end module nag_precisions
