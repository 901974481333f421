! Gauss-Legendre quadrature on equal panels.
module s30_panels
   use s30_gauss_rules, only: gauss_points_16, gauss_weights_16
   use s30_kinds, only: dp
   implicit none
   private
   public :: panels_for, nodes_of, weights_of

   integer, parameter, public :: panel_nodes = size(gauss_points_16)

contains

   ! How many panels it takes, if none may be wider than `widest`. It stops at ten million.
   pure integer function panels_for(low, high, widest)
      real(dp), intent(in) :: low, high, widest

      panels_for = ceiling(min(max(high - low, 0.0_dp)/widest, 1.0e7_dp))
   end function panels_for

   ! In rising order.
   pure function nodes_of(low, high, panels) result(nodes)
      real(dp), intent(in) :: low, high
      integer, intent(in) :: panels
      real(dp) :: nodes(panel_nodes*panels)
      integer :: k

      do k = 0, panels - 1
         nodes(k*panel_nodes + 1:(k + 1)*panel_nodes) = &
            low + (k + gauss_points_16)*((high - low)/panels)
      end do
   end function nodes_of

   pure function weights_of(low, high, panels) result(weights)
      real(dp), intent(in) :: low, high
      integer, intent(in) :: panels
      real(dp) :: weights(panel_nodes*panels)
      integer :: k

      do k = 0, panels - 1
         weights(k*panel_nodes + 1:(k + 1)*panel_nodes) = gauss_weights_16*((high - low)/panels)
      end do
   end function weights_of
end module s30_panels
