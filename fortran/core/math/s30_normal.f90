! The Normal distribution, through Phi(-z) = phi(z) M(z). The Mills ratio M is the reciprocal of
! the hazard rate z + P(z)/Q(z) of s30_coefficients, so it needs z >= hazard_start.
module s30_normal
   use s30_coefficients, only: hazard_p, hazard_q, hazard_start
   use s30_elementary, only: exponential
   use s30_lanes, only: choose, wp
   use s30_polynomials, only: horner_with_slope, polynomial
   implicit none
   private
   public :: density, mills_ratio, mills_pair, from_tail, hazard_start

   ! 1/sqrt(2 pi), as half the hazard rate at zero. Sharing its rounding makes Phi(0) exactly 1/2.
   real(wp), parameter, public :: density_at_zero = real(hazard_p(0), wp)/2

   ! Beyond this the density is zero in every kind, so the Mills ratio no longer matters.
   real(wp), parameter :: vanishing_z = 200

contains

   elemental real(wp) function density(z)
      real(wp), intent(in) :: z

      density = density_at_zero*exponential(-0.5_wp*z*z)
   end function density

   ! ratio = M(z), with p = P(z) and q = Q(z).
   elemental subroutine mills_ratio(z, ratio, p, q)
      real(wp), intent(in) :: z
      real(wp), intent(out) :: ratio, p, q
      real(wp) :: x

      x = min(z, vanishing_z)
      p = polynomial(hazard_p, size(hazard_p), x)
      q = polynomial(hazard_q, size(hazard_q), x)
      ratio = q/(x*q + p)
   end subroutine mills_ratio

   ! near = M(z), far = M(z + gap), and drop = near - far which never cancels, for any gap.
   elemental subroutine mills_pair(z, gap, near, far, drop)
      real(wp), intent(in) :: z, gap
      real(wp), intent(out) :: near, far, drop
      real(wp), parameter :: widest_gap = 1.0e18_wp  ! keeps Q finite
      real(wp) :: x, step, p, q, p_slope, q_slope, q_far, per_near, per_far

      x = min(z, vanishing_z)
      step = min(gap, widest_gap)
      call horner_with_slope(hazard_p, size(hazard_p), x, x + step, p, p_slope)
      call horner_with_slope(hazard_q, size(hazard_q), x, x + step, q, q_slope)
      q_far = q + step*q_slope
      per_near = 1/(x*q + p)
      per_far = 1/((x + step)*q_far + (p + step*p_slope))
      near = q*per_near
      far = q_far*per_far
      drop = step*(q*(q_far + p_slope) - p*q_slope)*per_near*per_far
   end subroutine mills_pair

   ! amount Phi(d), given tail = amount Phi(-|d|) and a number with the sign of d.
   elemental real(wp) function from_tail(amount, tail, d)
      real(wp), intent(in) :: amount, tail, d

      from_tail = choose(d > 0, amount - tail, tail)
   end function from_tail
end module s30_normal
