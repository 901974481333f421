! What differs from one build of the kernels to another. The generator copies this module for each
! build, with that build's kind and lanes, and every kernel and engine along with it. As it stands
! here, it is the AVX2 build. docs/architecture.md has the list, and defines our words.
module s30_build
   use s30_kinds, only: dp
   implicit none
   private

   integer, parameter, public :: wp = dp  ! the working precision
   integer, parameter, public :: lanes = 4
   logical, parameter, public :: is_wide = .false.
end module s30_build
