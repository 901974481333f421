! Taylor series in u, s, t, r and q, cut to the 13 terms that a price and its Greeks need. Every
! factor of one of these terms is among them, so products lose nothing.
module s30_series
   use s30_lanes, only: lanes, wp
   implicit none
   private
   public :: multiply, compose, set_spot_terms

   integer, parameter, public :: by_u = 2, by_uu = 3, by_uuu = 4, by_s = 5, by_us = 6, by_uus = 7, &
      by_t = 8, by_ut = 9, by_uut = 10, by_ss = 11, by_r = 12, by_q = 13, series_terms = 13

contains

   ! The arrays are of assumed size because s30_numbers also names these routines when a number has
   ! only one term. It never calls them then, but it must compile.
   pure subroutine multiply(a, b, c)
      real(wp), intent(in) :: a(lanes, *), b(lanes, *)
      real(wp), intent(inout) :: c(lanes, *)
      integer :: k

      c(:, 1) = a(:, 1)*b(:, 1)
      !GCC$ unroll 12
      do k = 2, series_terms
         c(:, k) = a(:, 1)*b(:, k) + a(:, k)*b(:, 1)
      end do
      c(:, by_uu) = c(:, by_uu) + a(:, by_u)*b(:, by_u)
      c(:, by_uuu) = c(:, by_uuu) + a(:, by_u)*b(:, by_uu) + a(:, by_uu)*b(:, by_u)
      c(:, by_ss) = c(:, by_ss) + a(:, by_s)*b(:, by_s)
      do k = by_s, by_t, by_t - by_s  ! each is followed by its products with u and u**2
         c(:, k + 1) = c(:, k + 1) + a(:, by_u)*b(:, k) + a(:, k)*b(:, by_u)
         c(:, k + 2) = c(:, k + 2) + a(:, by_u)*b(:, k + 1) + a(:, k + 1)*b(:, by_u) &
            + a(:, by_uu)*b(:, k) + a(:, k)*b(:, by_uu)
      end do
   end subroutine multiply

   ! All but the value of f(a), from the first three derivatives of f.
   pure subroutine compose(a, first, second, third, c)
      real(wp), intent(in) :: a(lanes, *)
      real(wp), intent(in), dimension(lanes) :: first, second, third
      real(wp), intent(inout) :: c(lanes, *)
      real(wp), dimension(lanes) :: slope_by_u, slope_by_uu  ! the series of f'(a)
      integer :: k

      slope_by_u = second*a(:, by_u)
      slope_by_uu = second*a(:, by_uu) + 0.5_wp*(third*a(:, by_u))*a(:, by_u)
      !GCC$ unroll 12
      do k = 2, series_terms
         c(:, k) = first*a(:, k)
      end do
      c(:, by_uu) = c(:, by_uu) + 0.5_wp*slope_by_u*a(:, by_u)
      c(:, by_uuu) = c(:, by_uuu) + (2*slope_by_u*a(:, by_uu) + slope_by_uu*a(:, by_u))/3
      c(:, by_ss) = c(:, by_ss) + 0.5_wp*(second*a(:, by_s))*a(:, by_s)
      do k = by_s, by_t, by_t - by_s
         c(:, k + 1) = c(:, k + 1) + slope_by_u*a(:, k)
         c(:, k + 2) = c(:, k + 2) + slope_by_u*a(:, k + 1) + slope_by_uu*a(:, k)
      end do
   end subroutine compose

   ! Replaces the terms of f that hold u, given the series of S df/dS and of S**2 d2f/dS2.
   pure subroutine set_spot_terms(slope, curvature, f)
      real(wp), intent(in) :: slope(lanes, *), curvature(lanes, *)
      real(wp), intent(inout) :: f(lanes, *)

      f(:, by_u) = slope(:, 1)
      f(:, by_us) = slope(:, by_s)
      f(:, by_ut) = slope(:, by_t)
      f(:, by_uu) = curvature(:, 1)/2
      f(:, by_uus) = curvature(:, by_s)/2
      f(:, by_uut) = curvature(:, by_t)/2
      f(:, by_uuu) = (curvature(:, by_u) - 2*curvature(:, 1))/6
   end subroutine set_spot_terms
end module s30_series
