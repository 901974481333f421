! Writes 13 outputs and computes nothing. A cache line of each in turn is the quickest order found.
module fill
   use, intrinsic :: iso_c_binding, only: c_double, c_f_pointer, c_int, c_ptr
   implicit none
   private
   public :: fill_outputs

   integer, parameter :: line = 8

contains

   ! The length must be a multiple of a line.
   subroutine fill_outputs(outputs, length) bind(c)
      type(c_ptr), intent(in) :: outputs(13)
      integer(c_int), value :: length
      real(c_double), pointer, contiguous :: lines(:, :)
      integer :: i, k

      !$omp parallel do private(lines)
      do i = 1, length/line
         do k = 1, size(outputs)
            call c_f_pointer(outputs(k), lines, [line, i])
            lines(:line, i) = 1.5_c_double
         end do
      end do
   end subroutine fill_outputs
end module fill
