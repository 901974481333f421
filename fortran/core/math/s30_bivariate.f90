! The bivariate Normal distribution, scaled by a factor that may be far too large to hold.
!
! In uncorrelated coordinates the event is a wedge. The ray from the origin through its apex cuts it
! in two, and each part is at most the density at the wedge's nearest point. So tails keep their
! relative accuracy, and the factor's exponent can be joined to the density's.
module s30_bivariate
   use s30_elementary, only: exponential
   use s30_gauss_rules, only: legendre_nodes, legendre_weights
   use s30_lanes, only: choose, lanes, wp
   use s30_normal, only: density_at_zero, mills_and_decline
   implicit none
   private
   public :: scaled_cdf_1, scaled_cdf_2

contains

   ! exp(power) Phi(a). The exponents of the factor and of the density are added first. Rounding can
   ! make that sum far too large, so it is held to `cap`.
   pure function scaled_cdf_1(power, a, cap) result(total)
      real(wp), intent(in), dimension(lanes) :: power, a, cap
      real(wp), dimension(lanes) :: total, ratio, unused

      call mills_and_decline(abs(a), ratio, unused)
      total = density_at_zero*ratio*exponential(min(power - 0.5_wp*a*a, cap))
      total = choose(a > 0, exponential(min(power, cap)) - total, total)
   end function scaled_cdf_1

   ! exp(power) P(X < a, Y < b), for a correlation that is not close to 1 or -1.
   pure function scaled_cdf_2(power, a, b, correlation, cap) result(total)
      real(wp), intent(in), dimension(lanes) :: power, a, b, cap
      real(wp), value :: correlation
      real(wp), parameter :: off_the_origin = 1.0e-100_wp
      real(wp), dimension(lanes) :: total, along, at_apex, radius, ratio, unused, part, h, k
      real(wp) :: edges(lanes, 2), per_sine
      integer :: edge

      edges(:, 1) = -sign(max(abs(a), off_the_origin), a)
      edges(:, 2) = -sign(max(abs(b), off_the_origin), b)
      per_sine = 1/sqrt(1 - correlation**2)
      radius = sqrt(edges(:, 1)**2 + ((edges(:, 2) - correlation*edges(:, 1))*per_sine)**2)
      at_apex = density_at_zero**2*exponential(min(power - 0.5_wp*radius**2, cap))
      total = choose(max(edges(:, 1), edges(:, 2)) < 0, exponential(min(power, cap)), 0.0_wp)
      do edge = 1, 2
         h = edges(:, edge)
         k = edges(:, 3 - edge)
         along = (k - correlation*h)*per_sine
         call mills_and_decline(abs(h), ratio, unused)
         part = at_apex*sector(abs(h), abs(along), radius, ratio)
         ! An edge that holds its own nearest point to the origin takes the whole tail beyond it.
         part = choose(along < 0, &
            density_at_zero*ratio*exponential(min(power - 0.5_wp*h*h, cap)) - part, part)
         total = total + choose(h > 0, part, -part)
      end do
   end function scaled_cdf_2

   ! The mass between the ray and an edge, over the density at the apex, which lies `across` and
   ! `along` from the origin. It is the integral of -M'(radius cos(angle)) over the angle between
   ! them. Beyond 45 degrees it is taken from a quadrant, so that the integrand stays smooth.
   pure function sector(across, along, radius, ratio_across) result(mass)
      real(wp), intent(in), dimension(lanes) :: across, along, radius, ratio_across
      real(wp), dimension(lanes) :: mass, reach, squared, per_rise, ratio, decline
      integer :: node

      reach = min(across, along)/(radius + max(across, along))  ! tan(angle/2)
      mass = 0
      do node = 0, size(legendre_nodes) - 1
         squared = (reach*real(legendre_nodes(node), wp))**2
         per_rise = 1/(1 + squared)
         call mills_and_decline(radius*(1 - squared)*per_rise, ratio, decline)
         mass = mass + real(legendre_weights(node), wp)*per_rise*decline
      end do
      mass = 2*reach*mass
      call mills_and_decline(along, ratio, decline)
      mass = choose(across > along, ratio*ratio_across - mass, mass)
   end function sector
end module s30_bivariate
