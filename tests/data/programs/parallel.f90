! Prices a large grid from each thread of the caller's own parallel region.
program parallel
   use nag_library, only: nag_wp, s30aaf, x06aaf, x06abf, x06acf, x06adf, x06aff
   implicit none
   integer, parameter :: m = 1000, threads = 3
   real(nag_wp), allocatable :: p(:, :, :), expected(:, :)
   integer :: ifail, me, seen(2, 0:threads - 1)

   ifail = -1
   call x06aaf(0, ifail)
   print "(a, i0)", "ifail ", ifail
   ifail = 0
   call x06aaf(threads, ifail)
   print "(a, *(1x, i0))", "outside", x06abf(), x06acf(), x06adf(), x06aff()

   allocate (p(m, m, 0:threads - 1), expected(m, m))
   seen = -1
   !$omp parallel private(me)
   me = x06adf()
   seen(:, me) = [x06abf(), x06aff()]
   call price(me, p(:, :, me))
   !$omp end parallel
   print "(a, *(1x, i0))", "inside", seen
   do me = 0, threads - 1
      call price(me, expected)
      print "(a, i0)", "differences ", count(abs(p(:, :, me) - expected) > 0)
   end do
   deallocate (p, expected)

contains

   subroutine price(which, prices)
      integer, intent(in) :: which
      real(nag_wp), intent(inout) :: prices(m, m)
      real(nag_wp), parameter :: rate = 0.03_nag_wp
      real(nag_wp) :: x(m)
      integer :: i, status

      x = [(i, i=1, m)]
      status = 0
      call s30aaf("C", m, m, x, 100.0_nag_wp + which, x/100, 10*rate, rate, rate, prices, m, status)
   end subroutine price
end program parallel
