! Batches of complex numbers, as arrays with a column for each part: arrays of the intrinsic type do
! not vectorise. Sums and real multiples need no function. No argument's square may overflow.
module s30_complex
   use s30_angles, only: angle_of, sine_and_cosine
   use s30_elementary, only: exponential, exponential_minus_one, log_of_ratio
   use s30_lanes, only: choose, wp
   implicit none
   private
   public :: times, either, norm, reciprocal, square_root, decay, log_beside_one

   integer, parameter, public :: batch = 16, re = 1, im = 2
   real(wp), parameter, public :: one(batch, 2) = spread([1, 0], 1, batch)

contains

   pure function times(a, b) result(c)
      real(wp), intent(in) :: a(batch, 2), b(batch, 2)
      real(wp) :: c(batch, 2)
      integer :: k

      !GCC$ unroll 4
      do k = 1, batch
         c(k, re) = a(k, re)*b(k, re) - a(k, im)*b(k, im)
         c(k, im) = a(k, re)*b(k, im) + a(k, im)*b(k, re)
      end do
   end function times

   ! a where the flag is positive, and elsewhere b.
   pure function either(flags, a, b) result(c)
      real(wp), intent(in) :: flags(batch), a(batch, 2), b(batch, 2)
      real(wp) :: c(batch, 2)
      integer :: k

      !GCC$ unroll 4
      do k = 1, batch
         c(k, re) = choose(flags(k) > 0, a(k, re), b(k, re))
         c(k, im) = choose(flags(k) > 0, a(k, im), b(k, im))
      end do
   end function either

   ! |z|**2.
   pure function norm(z)
      real(wp), intent(in) :: z(batch, 2)
      real(wp) :: norm(batch)

      norm = z(:, re)**2 + z(:, im)**2
   end function norm

   ! 1/z, and 0 for 0.
   pure function reciprocal(z) result(c)
      real(wp), intent(in) :: z(batch, 2)
      real(wp) :: c(batch, 2), scale
      integer :: k

      !GCC$ unroll 4
      do k = 1, batch
         scale = 1/max(z(k, re)**2 + z(k, im)**2, tiny(scale))
         c(k, re) = scale*z(k, re)
         c(k, im) = -scale*z(k, im)
      end do
   end function reciprocal

   pure function square_root(z) result(c)
      real(wp), intent(in) :: z(batch, 2)
      real(wp) :: c(batch, 2), larger, smaller
      integer :: k

      !GCC$ unroll 4
      do k = 1, batch
         larger = sqrt(0.5_wp*(sqrt(z(k, re)**2 + z(k, im)**2) + abs(z(k, re))))
         smaller = 0.5_wp*abs(z(k, im))/max(larger, tiny(larger))
         c(k, re) = choose(z(k, re) < 0, smaller, larger)
         c(k, im) = sign(choose(z(k, re) < 0, larger, smaller), z(k, im))
      end do
   end function square_root

   ! left = exp(-z) and gone = 1 - exp(-z), each to its own accuracy, for a real part of at least 0.
   pure subroutine decay(z, left, gone)
      real(wp), intent(in) :: z(batch, 2)
      real(wp), intent(out) :: left(batch, 2), gone(batch, 2)
      real(wp) :: sine, cosine, size
      integer :: k

      !GCC$ unroll 4
      do k = 1, batch
         call sine_and_cosine(0.5_wp*z(k, im), sine, cosine)
         size = exponential(-z(k, re))
         left(k, re) = size - 2*size*sine**2
         gone(k, re) = 2*size*sine**2 - exponential_minus_one(-z(k, re))
         gone(k, im) = 2*size*sine*cosine
         left(k, im) = -gone(k, im)
      end do
   end subroutine decay

   ! The principal ln(1 + w), given 1 + w as well as it is known.
   pure function log_beside_one(w, one_more) result(c)
      real(wp), intent(in) :: w(batch, 2), one_more(batch, 2)
      real(wp) :: c(batch, 2), square, small, rounding
      integer :: k

      !GCC$ unroll 4
      do k = 1, batch
         square = max(one_more(k, re)**2 + one_more(k, im)**2, tiny(square))
         small = w(k, re)**2 + w(k, im)**2
         rounding = choose(small < 0.25_wp, 1.0_wp, 0.0_wp)*((2*w(k, re) + small) - (square - 1))
         c(k, re) = 0.5_wp*(log_of_ratio(square, 1.0_wp) + rounding)
         c(k, im) = angle_of(one_more(k, re), one_more(k, im))
      end do
   end function log_beside_one
end module s30_complex
