! Sine, cosine and arctangent with no branch, table or call, so that they vectorise.
module s30_angles
   use s30_coefficients, only: arctangent_series, cosine_series, sine_series
   use s30_kinds, only: dp, int64, wide
   use s30_lanes, only: choose, wp
   use s30_polynomials, only: polynomial
   implicit none
   private
   public :: sine_and_cosine, angle_of

   real(wide), parameter :: wide_pi = 4*atan(1.0_wide)
   real(wp), parameter, public :: pi = real(wide_pi, wp)

contains

   ! Each is right to 2e-16 for |x| < 1e8. Beyond that they are only bounded.
   elemental subroutine sine_and_cosine(x, sine, cosine)
      real(wp), intent(in) :: x
      real(wp), intent(out) :: sine, cosine
      real(dp), parameter :: integer_shift = 1.5_dp*2.0_dp**52, largest = 1.0e14_dp
      real(wp), parameter :: pi_high = real(anint(wide_pi*2**24)/2**24, wp)
      real(wp), parameter :: pi_low = real(wide_pi - real(pi_high, wide), wp)
      real(dp) :: shifted
      real(wp) :: r, turns, flip

      r = max(min(x, real(largest, wp)), -real(largest, wp))
      shifted = real(r*(1/pi), dp) + integer_shift
      turns = real(shifted - integer_shift, wp)
      flip = real(transfer(ior(shiftl(transfer(shifted, 0_int64), 63), transfer(1.0_dp, 0_int64)), &
         1.0_dp), wp)
      r = (r - turns*pi_high) - turns*pi_low
      sine = flip*(r + r*(r*r)*polynomial(sine_series, size(sine_series), r*r))
      cosine = flip*(1 + (r*r)*polynomial(cosine_series, size(cosine_series), r*r))
   end subroutine sine_and_cosine

   ! atan2(y, x), with its relative accuracy near 0.
   elemental real(wp) function angle_of(x, y)
      real(wp), intent(in) :: x, y
      real(wp), parameter :: tan_of_sixteenth = sqrt(2.0_wp) - 1
      real(wp) :: small, large, turned, t

      small = min(abs(x), abs(y))
      large = max(abs(x), abs(y), tiny(x))
      turned = choose(small > tan_of_sixteenth*large, 1.0_wp, 0.0_wp)
      t = (small - turned*large)/(large + turned*small)
      t = turned*(pi/4) + (t + t*(t*t)*polynomial(arctangent_series, size(arctangent_series), t*t))
      t = choose(abs(y) > abs(x), pi/2, 0.0_wp) + sign(t, abs(x) - abs(y))
      angle_of = sign(choose(x < 0, pi, 0.0_wp) + choose(x < 0, -t, t), y)
   end function angle_of
end module s30_angles
