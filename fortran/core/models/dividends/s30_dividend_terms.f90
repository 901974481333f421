! The terms of s30_black_scholes, with each option's cash dividends beside them. Every model that
! takes a schedule has these as its `expiry_terms`, and takes its `start` from here.
module s30_dividend_terms
   use s30_black_scholes, only: european_terms => expiry_terms
   use s30_cash_dividends, only: find_table, schedules
   use s30_requests, only: request, whole_table
   implicit none
   private
   public :: start

   type, public :: expiry_terms
      type(european_terms) :: european
      type(schedules) :: dividends
   end type expiry_terms

contains

   ! The schedules are the model's only input that is a table.
   subroutine start(job, expiry)
      type(request), intent(in) :: job
      type(expiry_terms), intent(inout) :: expiry
      integer :: k

      k = 1
      do while (job%inputs(k)%form /= whole_table)
         k = k + 1
      end do
      call find_table(job%inputs(k), expiry%dividends)
   end subroutine start
end module s30_dividend_terms
