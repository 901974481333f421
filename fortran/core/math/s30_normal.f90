! The Normal distribution, through Phi(-z) = phi(z) M(z). The Mills ratio M is the reciprocal of
! the hazard rate z + P(z)/Q(z) of s30_coefficients, so it needs z >= hazard_start.
module s30_normal
   use s30_coefficients, only: hazard_p, hazard_q, hazard_start
   use s30_elementary, only: exponential
   use s30_lanes, only: any_positive, choose, is_wide, lanes, wp
   use s30_polynomials, only: polynomial
   use s30_quick_exponentials, only: density_at_zero
   implicit none
   private
   public :: density, density_at_zero, from_tail, hazard_start, hazard_terms
   public :: mills_ratio, mills_pair, mills_fractions, mills_and_decline, mills_derivatives

   integer, parameter :: degree = size(hazard_q) - 1  ! of Q. That of P is one less.
   real(wp), parameter :: p_terms(0:degree - 1) = real(hazard_p, wp)
   real(wp), parameter :: q_terms(0:degree) = real(hazard_q, wp)

   ! Beyond this the density is zero in every kind, so the Mills ratio no longer matters.
   real(wp), parameter, public :: vanishing_z = 200

   real(wp), parameter :: least_far = 8  ! see mills_derivatives

contains

   elemental real(wp) function density(z)
      real(wp), intent(in) :: z

      density = density_at_zero*exponential((-0.5_wp)*z*z)
   end function density

   ! P(z) and Q(z), for z <= vanishing_z. Each step is over a whole vector, so that the processor
   ! always has independent work in hand.
   pure subroutine hazard_terms(z, p, q)
      real(wp), intent(in) :: z(lanes)
      real(wp), dimension(lanes), intent(out) :: p, q
      integer :: k

      p = p_terms(degree - 1)
      q = q_terms(degree)*z + q_terms(degree - 1)
      !GCC$ unroll 16
      do k = degree - 2, 0, -1
         p = p*z + p_terms(k)
         q = q*z + q_terms(k)
      end do
   end subroutine hazard_terms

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

   ! M(z) and its `decline`, -M'(z) = 1 - z M(z), for any z >= 0. Unlike mills_ratio it does not
   ! stop at vanishing_z, because the caller may multiply the tail by a huge factor.
   elemental subroutine mills_and_decline(z, ratio, decline)
      real(wp), intent(in) :: z
      real(wp), intent(out) :: ratio, decline
      real(wp) :: x, p, q, scale

      x = min(z, 1.0e18_wp)
      p = polynomial(hazard_p, size(hazard_p), x)
      q = polynomial(hazard_q, size(hazard_q), x)
      scale = 1/(z*q + p)
      ratio = q*scale
      decline = p*scale
   end subroutine mills_and_decline

   ! M and its first three derivatives, for any z >= 0. They obey a recurrence that loses digits
   ! going up as z grows, so from least_far on they are found another way.
   pure subroutine mills_derivatives(z, ratio, first, second, third)
      real(wp), intent(in) :: z(lanes)
      real(wp), dimension(lanes), intent(out) :: ratio, first, second, third

      call mills_and_decline(z, ratio, first)
      first = -first
      second = ratio + z*first
      third = 2*first + z*second
      if (any_positive(z - least_far)) call far_derivatives(z, ratio, first, second, third)
   end subroutine mills_derivatives

   ! Replaces those beyond least_far, by running the recurrence downwards: Miller's method.
   elemental subroutine far_derivatives(z, ratio, first, second, third)
      real(wp), intent(in) :: z, ratio
      real(wp), intent(inout) :: first, second, third
      real(wp) :: per_z, low, middle, high, highest
      integer :: n

      per_z = 1/max(z, least_far)
      low = 1
      middle = 1
      high = 1
      !GCC$ unroll 20
      do n = 19, 0, -1
         highest = high
         high = middle
         middle = low
         low = middle + real(n + 2, wp)*(per_z*per_z)*high
      end do
      low = ratio*per_z/low
      first = choose(z > least_far, -middle*low, first)
      second = choose(z > least_far, 2*high*low*per_z, second)
      third = choose(z > least_far, -6*highest*low*per_z*per_z, third)
   end subroutine far_derivatives

   ! near = M(z), far = M(z + gap), and drop = near - far, which does not cancel however small the
   ! gap is.
   elemental subroutine mills_pair(z, gap, near, far, drop)
      real(wp), intent(in) :: z, gap
      real(wp), intent(out) :: near, far, drop
      real(wp) :: under, per_under

      call mills_fractions(min(z, vanishing_z), gap, near, far, drop, under)
      per_under = 1/under
      near = near*per_under
      far = far*per_under
      drop = drop*per_under
   end subroutine mills_pair

   ! The same three as numerators over one denominator, `under`, for z <= vanishing_z. The drop
   ! comes from the divided differences of P and Q between z and z + gap, which are their `slopes`.
   elemental subroutine mills_fractions(z, gap, near, far, drop, under)
      real(wp), intent(in) :: z, gap
      real(wp), intent(out) :: near, far, drop, under
      real(wp), parameter :: widest_gap = 1.0e18_wp  ! keeps Q finite; a tame gap is less
      real(wp) :: step, far_z, p, q, p_slope, q_slope, q_far, under_near, under_far
      integer :: k

      step = merge(min(gap, widest_gap), gap, is_wide)
      far_z = z + step
      q = q_terms(degree)*z + q_terms(degree - 1)
      q_slope = q_terms(degree)*far_z + q
      q = q*z + q_terms(degree - 2)
      p = p_terms(degree - 1)*z + p_terms(degree - 2)
      p_slope = p_terms(degree - 1)
      !GCC$ unroll 16
      do k = degree - 3, 0, -1
         q_slope = q_slope*far_z + q
         p_slope = p_slope*far_z + p
         q = q*z + q_terms(k)
         p = p*z + p_terms(k)
      end do
      q_far = q + step*q_slope
      under_near = z*q + p
      under_far = far_z*q_far + (p + step*p_slope)
      under = under_near*under_far
      near = q*under_far
      far = q_far*under_near
      ! abs() changes no value. It settles which product is fused, so that every copy rounds alike.
      drop = step*(q*(q_far + p_slope) - abs(p*q_slope))
   end subroutine mills_fractions

   ! amount Phi(d), given tail = amount Phi(-|d|) and a number with the sign of d.
   elemental real(wp) function from_tail(amount, tail, d)
      real(wp), intent(in) :: amount, tail, d

      from_tail = choose(d > 0, amount - tail, tail)
   end function from_tail
end module s30_normal
