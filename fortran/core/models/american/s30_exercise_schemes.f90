! How an exercise boundary is held, and how the integrals of its equation are summed.
!
! Near expiry the boundary's depth y behaves as sqrt(tau ln(1/tau)), where tau is the time left, so
! no polynomial in tau can follow it. With x the cube root of tau's share of the horizon, we take
! y**2 to be x**2.5 times the polynomial through its values at the nodes. These powers, and those of
! the substitution in rule_of, are tuned, and guarded by the suites of
! tests/models/test_american.py.
module s30_exercise_schemes
   use s30_exercise_nodes, only: thorough_nodes
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   implicit none
   private
   public :: scheme_of, rule_of, interpolate

   integer, parameter, public :: most_nodes = size(thorough_nodes), most_points = 24

   type, public :: scheme
      integer :: count
      real(wp), dimension(most_nodes) :: x, scale
      real(wp) :: root_time(most_nodes)  ! sqrt(tau), as a share of the horizon's
   end type scheme

   ! For an integral over the time s that passes, from 0 to tau. All are in units of tau.
   type, public :: rule
      integer :: count
      real(wp), dimension(most_points) :: time, root_time, per_root_time, weight
      real(wp) :: x(most_points)  ! the cube root of the time that is then left
   end type rule

contains

   pure type(scheme) function scheme_of(nodes, scales) result(layout)
      real(dp), intent(in) :: nodes(:), scales(:)

      layout%count = size(nodes)
      layout%x(:layout%count) = real(nodes, wp)
      layout%scale(:layout%count) = real(scales, wp)
      layout%root_time(:layout%count) = sqrt(real(nodes, wp)**3)
   end function scheme_of

   ! A Gauss rule in t, where s = 1 - (1 - t**2)**3. That removes the integrand's 1/sqrt(s) at one
   ! end, and the boundary's singularity at the other.
   pure type(rule) function rule_of(points, weights) result(quadrature)
      real(dp), intent(in) :: points(:), weights(:)

      quadrature%count = size(points)
      associate (n => quadrature%count)
         quadrature%x(:n) = 1 - real(points, wp)**2
         quadrature%time(:n) = 1 - quadrature%x(:n)**3
         quadrature%root_time(:n) = sqrt(quadrature%time(:n))
         quadrature%per_root_time(:n) = 1/quadrature%root_time(:n)
         quadrature%weight(:n) = 6*real(points*weights, wp)*quadrature%x(:n)**2
      end associate
   end function rule_of

   ! The weights that take y**2 at the nodes to y**2 at each x. They are Lagrange's, from the
   ! products of the gaps to the nodes before and after, so nothing is divided by a gap.
   pure subroutine interpolate(nodes, count, x, weights)
      type(scheme), intent(in) :: nodes
      integer, value :: count
      real(wp), intent(in) :: x(count)
      real(wp), intent(out) :: weights(count, nodes%count)
      real(wp) :: after(most_points)  ! no build has more lanes
      integer :: j

      weights(:, 1) = x*x*sqrt(x)
      do j = 2, nodes%count
         weights(:, j) = weights(:, j - 1)*(x - nodes%x(j - 1))
      end do
      after(:count) = 1
      do j = nodes%count, 1, -1
         weights(:, j) = weights(:, j)*(after(:count)*nodes%scale(j))
         after(:count) = after(:count)*(x - nodes%x(j))
      end do
   end subroutine interpolate
end module s30_exercise_schemes
