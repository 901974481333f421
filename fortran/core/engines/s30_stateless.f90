! Stands in for the `start` of a model that keeps nothing from one option to the next.
module s30_stateless
   use s30_requests, only: request
   implicit none
   private
   public :: start

contains

   pure subroutine start(job, expiry)
      type(request), intent(in) :: job
      class(*), intent(inout) :: expiry
   end subroutine start
end module s30_stateless
