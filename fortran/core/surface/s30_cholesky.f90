! Solves a small symmetric system that is positive definite.
module s30_cholesky
   use s30_kinds, only: dp
   implicit none
   private
   public :: solution_of

contains

   ! It reads only the upper triangle. A pivot that rounding has spoilt is held above 0.
   pure function solution_of(matrix, right) result(found)
      real(dp), intent(in) :: matrix(:, :), right(:)
      real(dp) :: found(size(right)), upper(size(right), size(right))
      integer :: i, j

      do j = 1, size(right)
         do i = 1, j - 1
            upper(i, j) = (matrix(i, j) - sum(upper(:i - 1, i)*upper(:i - 1, j)))/upper(i, i)
         end do
         upper(j, j) = sqrt(max(matrix(j, j) - sum(upper(:j - 1, j)**2), 1.0e-14_dp*matrix(j, j)))
         found(j) = (right(j) - sum(upper(:j - 1, j)*found(:j - 1)))/upper(j, j)
      end do
      do j = size(right), 1, -1
         found(j) = found(j)/upper(j, j)
         found(:j - 1) = found(:j - 1) - found(j)*upper(:j - 1, j)
      end do
   end function solution_of
end module s30_cholesky
