! The value of 1 paid when the spot first leaves a corridor that is always watched. The symbols are
! those of s30_corridor, and W is the corridor's width in y.
!
! The time of leaving by the level L has the density of a first passage, less and plus its images
! at the distances d = |L + 2 j W|. With a = d/v and l**2 = (m/v)**2 + 2 r T, each is worth
!
!    peak (M(a - l) + M(a + l)),    where    peak = exp(m L/v**2 - l**2/2) phi(a).
!
! s30_first_passage has the case of one level and no image, on vectors and with all the Greeks.
module s30_corridor_exit
   use s30_corridor, only: claim, law, over
   use s30_doubles, only: density_at_zero, exp_of, mills
   use s30_kinds, only: dp
   implicit none
   private
   public :: paid_on_leaving

contains

   ! The spot must be inside the corridor.
   pure function paid_on_leaving(option, whole) result(total)
      type(claim), intent(in) :: option
      type(law), intent(in) :: whole
      real(dp) :: total(3)
      type(law) :: moves
      real(dp) :: span, time, image
      integer :: images, j

      ! Once v**2 is 8 W**2, under 1e-16 of the paths remain. Stopping there bounds the images.
      span = option%ceiling - option%floor
      time = min(8*(span/whole%width)**2, 1.0_dp)
      moves = over(whole, time)
      images = 1 + int(4.5_dp*moves%width/span)

      total = 0
      do j = -images, images
         image = option%ceiling + 2*j*span
         total = total + sign(1.0_dp, image)*passage(moves, option%ceiling, image)
         image = option%floor + 2*j*span
         total = total - sign(1.0_dp, image)*passage(moves, option%floor, image)
      end do
   end function paid_on_leaving

   pure function passage(moves, level, image) result(total)
      type(law), intent(in) :: moves
      real(dp), intent(in) :: level, image
      real(dp) :: total(3), peak, root, extra, d_slope, slope, z, leg
      integer :: way

      associate (m => moves%mean, v => moves%width, d => abs(image))
         peak = density_at_zero*exp_of(-moves%discounting &
            - ((level - m)**2 + (d - abs(level))*(d + abs(level)))/(2*v*v))
         d_slope = -sign(1.0_dp, image)
         root = m*m + 2*moves%discounting*v*v  ! (l v)**2
         if (root < 0) then
            total = by_series(peak, d/v, root/(v*v), -m/(v*v), d_slope/v)
            return
         end if

         ! This is (l v - |m|)/v**2, in a form that does not cancel at a low volatility.
         root = sqrt(root)
         extra = 2*moves%discounting/max(root + abs(m), tiny(m))
         total = 0
         do way = -1, 1, 2
            z = (d + way*root)/v
            leg = merge(-peak, peak, z < 0)*mills(abs(z))
            if (z < 0) leg = leg + exp_of(abs(m)*(sign(1.0_dp, m)*level - d)/(v*v) - extra*d)
            slope = (way*d_slope*abs(m) - m)/(v*v) + way*d_slope*extra
            total = total + [leg, slope*leg - d_slope*peak/v, &
               slope*(slope*leg - 2*d_slope*peak/v) + z*peak/(v*v)]
         end do
      end associate
   end function passage

   ! A negative rate can make l imaginary. The discount is then expanded in powers of the time, and
   ! every term is positive. `pull` is the derivative by x of the exponent m (L - x)/v**2.
   pure function by_series(peak, a, square, pull, a_slope) result(total)
      real(dp), intent(in) :: peak, a, square, pull, a_slope
      real(dp) :: total(3), moment, per_a, weight, value, by_a, by_a_twice
      integer :: k

      total = 0
      if (peak < 1.0e-30_dp) return
      weight = 2*peak*exp_of(square/2)
      moment = mills(a)
      value = weight*moment
      by_a = -weight
      do k = 1, 25 - 2*int(square)
         weight = -weight*square/(2*k)
         per_a = (1 - a*moment)/(2*k - 1)
         by_a = by_a + weight*(per_a - a*moment)
         moment = a*per_a
         value = value + weight*moment
      end do
      by_a_twice = square*value + 2*a*peak
      total = [value, pull*value + a_slope*by_a, &
         pull*(pull*value + 2*a_slope*by_a) + a_slope**2*by_a_twice]
   end function by_series
end module s30_corridor_exit
