! The terms of s30_black_scholes, with each option's cash dividends beside them. Every model that
! takes a schedule has these as its `expiry_terms`, and takes its `start` from here.
module s30_dividend_terms
   use s30_black_scholes, only: european_terms => expiry_terms
   use s30_cash_dividends, only: find_table, has_any, schedules
   use s30_ladder, only: ladder, start_rung
   use s30_lanes, only: lanes
   use s30_requests, only: outputs_wanted, request, whole_table
   use s30_shared_layout, only: output_count
   implicit none
   private
   public :: start

   type, public :: expiry_terms
      type(european_terms) :: european
      type(schedules) :: dividends
      logical :: wanted(output_count)
      type(ladder) :: ladders(lanes)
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
      expiry%wanted = outputs_wanted(job, output_count)
      if (has_any(expiry%dividends)) call start_rung(job, expiry%ladders)
   end subroutine start
end module s30_dividend_terms
