! A wrapper forwards its own optional arguments, present or not, on a stack that holds rubbish.
program book_wrapper
   use, intrinsic :: iso_fortran_env, only: dp => real64
   use s30_books, only: vanilla
   implicit none

   call soil_the_stack()
   call show()
   call soil_the_stack()
   call show(q=[0.0176_dp])

contains

   subroutine soil_the_stack()
      integer, volatile :: rubbish(4000)

      rubbish = 123456789
   end subroutine soil_the_stack

   subroutine show(q, delta)
      real(dp), intent(in), optional :: q(:)
      real(dp), intent(inout), optional :: delta(:)
      real(dp) :: price(1)
      integer :: ifail

      ifail = 0
      call vanilla(kind=["C"], spot=[55.0_dp], strike=[58.0_dp], expiry=[0.7_dp], vol=[0.3_dp], &
         rate=[0.1_dp], dividend=q, price=price, delta=delta, ifail=ifail)
      print "(f6.4)", price
   end subroutine show
end program book_wrapper
