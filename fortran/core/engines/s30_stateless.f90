! Stands in for the `start` and the `move_spot` of a model that does not offer them.
module s30_stateless
   use s30_kinds, only: dp
   use s30_requests, only: request
   implicit none
   private
   public :: start, move_spot

contains

   pure subroutine start(job, expiry)
      type(request), intent(in) :: job
      class(*), intent(inout) :: expiry
   end subroutine start

   pure subroutine move_spot(spot, greeks, at_one, expiry)
      real(dp), intent(in) :: spot(:)
      logical, value :: greeks
      class(*), intent(in) :: at_one
      class(*), intent(inout) :: expiry
   end subroutine move_spot
end module s30_stateless
