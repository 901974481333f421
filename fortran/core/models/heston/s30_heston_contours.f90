! The paths along which a Heston price can be integrated, and the choice among them.
!
! A path crosses the real axis at some z whose moment is finite. Near the integrand's saddle point
! nothing cancels, so that a far tail keeps its relative accuracy. The crossings form a fixed set,
! so that neighbouring strikes can share a path without depending on each other.
module s30_heston_contours
   use s30_complex, only: batch, re, im
   use s30_elementary, only: exponential, log_of_ratio
   use s30_heston_transform, only: dynamics, far_slope, moments_exist, transform
   use s30_lanes, only: wp
   implicit none
   private
   public :: lay_out, choose_contour

   ! The crossings, in order of preference: pairs above 1 and below 0, then those in between.
   integer, parameter :: outer = 2*batch, crossings = outer + batch

   type, public :: contours
      real(wp), dimension(crossings) :: crossing
      real(wp), dimension(crossings) :: scale      ! over which the integrand changes there
      real(wp), dimension(crossings) :: logarithm  ! of the moment
      real(wp), dimension(crossings) :: bulk       ! ln of the integral's size, for X at the forward
      complex(wp) :: slope
   end type contours

   ! All of these are tuned. A poor choice costs nodes or brings warnings, but gives no wrong price,
   ! because the integral checks itself. tests/models/test_heston.py guards them, by the stress and
   ! wings suites and test_an_optimiser_s_wanderings_raise_no_warning. A width is 1/sqrt(total
   ! variance), the distance in z over which a Normal transform would change.
   real(wp), parameter :: nearest = 1.0e-9_wp     ! that an outer crossing may lie to 0 or 1
   real(wp), parameter :: first_reach = 1.5_wp    ! of the outer crossings, in widths
   real(wp), parameter :: growth = 1.35_wp        ! of that reach, to 135 widths at the last
   real(wp), parameter :: farthest_search = 1000  ! for the last finite moment, in widths
   real(wp), parameter :: share_of_room = 0.7_wp  ! that a scale may take of the way to that moment
   real(wp), parameter :: widest_scale = 2.5_wp   ! in widths
   real(wp), parameter :: narrow_scale = 0.01_wp  ! below which a path counts as worse than it is
   real(wp), parameter :: nearly = 4              ! ln of how far a path may lag the best
   ! An upright tail may turn by this many radians for each factor e by which it falls. A leaning
   ! path, at its angle of pi/8, does better from about cot(pi/8) = 2.4.
   real(wp), parameter :: steepest_upright = 2.1_wp

contains

   pure subroutine lay_out(model, paths)
      type(dynamics), intent(in) :: model
      type(contours), intent(out) :: paths
      real(wp), parameter :: inner(batch) = [0.5_wp, 0.3_wp, 0.7_wp, 0.1_wp, 0.9_wp, 0.03_wp, &
         0.97_wp, 0.01_wp, 0.99_wp, 1.0e-3_wp, 0.999_wp, 1.0e-4_wp, 0.9999_wp, &
         1.0e-5_wp, 0.99999_wp, 0.5_wp]
      real(wp), parameter :: least_variance = sqrt(sqrt(tiny(1.0_wp)))
      real(wp) :: per_width, room(2), reach(2), gap(2)
      integer :: k

      paths%crossing(outer + 1:) = inner
      call find_moments(model, inner, paths%logarithm(outer + 1:))
      per_width = 1/sqrt(max(-8*paths%logarithm(outer + 1), least_variance))
      paths%scale(outer + 1:) = min(inner, 1 - inner)

      ! The gaps from 1 and from 0 grow geometrically, and then close in on the last finite moments.
      room = room_for_moments(model, max(farthest_search*per_width, 1.0_wp))
      reach = first_reach*min(per_width, room)
      do k = 1, outer, 2
         gap = reach*room/(reach + room)
         paths%crossing(k:k + 1) = [1 + gap(1), -gap(2)]
         paths%scale(k:k + 1) = min(gap, share_of_room*(room - gap))
         reach = growth*reach
      end do
      do k = 1, outer, batch
         call find_moments(model, paths%crossing(k:), paths%logarithm(k:))
      end do

      ! A narrow strip takes many nodes, and one that is too narrow is of no use.
      paths%bulk = paths%logarithm + log_of_ratio(max(1.0_wp, narrow_scale/paths%scale), &
         max(abs(paths%crossing), abs(paths%crossing - 1)))
      do k = 1, 2
         if (room(k) <= nearest .or. per_width < nearest) paths%bulk(k:outer:2) = huge(1.0_wp)/4
      end do
      paths%scale = min(paths%scale, widest_scale*per_width)
      paths%slope = far_slope(model)
   end subroutine lay_out

   pure subroutine find_moments(model, z, logarithm)
      type(dynamics), intent(in) :: model
      real(wp), intent(in) :: z(batch)
      real(wp), intent(out) :: logarithm(batch)
      real(wp), dimension(batch, 2) :: on_axis, found

      on_axis(:, re) = z
      on_axis(:, im) = 0
      call transform(model, on_axis, found)
      logarithm = found(:, re)
   end subroutine find_moments

   ! How far above 1 and below 0 the moments are finite, up to a limit: a search on a log scale.
   pure function room_for_moments(model, farthest) result(room)
      type(dynamics), intent(in) :: model
      real(wp), intent(in) :: farthest
      integer, parameter :: half = batch/2
      real(wp), parameter :: steps(half) = [1, 2, 3, 4, 5, 6, 7, 8]
      real(wp) :: room(2), low(2), step, gaps(batch), exists(batch)

      low = log_of_ratio(nearest, 1.0_wp)
      step = log_of_ratio(farthest, nearest)
      room = nearest
      do while (step > 0.01_wp)
         step = step/(half + 1)
         gaps = exponential([low(1) + step*steps, low(2) + step*steps])
         exists = moments_exist(model, [1 + gaps(:half), -gaps(half + 1:)])
         low = low + step*[count(exists(:half) > 0), count(exists(half + 1:) > 0)]
      end do
      where (low > log_of_ratio(nearest, 1.0_wp)) room = exponential(low)
   end function room_for_moments

   ! Chooses the path for x = ln(forward/X): the first that is nearly as good as the best. A path is
   ! `upright` if it is parallel to the imaginary axis, and otherwise it `leans` left or right. This
   ! also chooses the side on which the integrand dies away rather than oscillates.
   pure subroutine choose_contour(paths, x, path, lean)
      type(contours), intent(in) :: paths
      real(wp), intent(in) :: x
      integer, intent(out) :: path, lean
      real(wp) :: sizes(crossings), least(batch), turning

      sizes = paths%bulk + (paths%crossing - 1)*x
      least = min(sizes(:batch), sizes(batch + 1:outer), sizes(outer + 1:))
      least(:8) = min(least(:8), least(9:))
      least(:4) = min(least(:4), least(5:8))
      least(1) = min(least(1), least(2), least(3), least(4)) + nearly
      do path = 1, crossings - 1
         if (sizes(path) <= least(1)) exit
      end do

      turning = x + real(paths%slope)
      lean = 0
      if (abs(turning) > steepest_upright*aimag(paths%slope)) lean = merge(-1, 1, turning > 0)
   end subroutine choose_contour
end module s30_heston_contours
