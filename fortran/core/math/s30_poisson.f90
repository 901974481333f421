! Averages over a Poisson distribution, in a bounded number of terms.
module s30_poisson
   use s30_elementary, only: exponential, log_of_ratio
   use s30_lanes, only: any_positive, choose, lanes, wp
   implicit none
   private
   public :: poisson_rule

   integer, parameter, public :: most_counts = 112

contains

   ! Counts, and weights that sum to 1. A lane that needs fewer terms repeats its last count with no
   ! weight. For a large mean only every few counts are taken: a smooth function's average is then
   ! still exact to exp(-40), as in the trapezoid rule.
   pure subroutine poisson_rule(mean, counts, weights, terms)
      real(wp), intent(in) :: mean(lanes)
      real(wp), intent(inout), dimension(lanes, most_counts) :: counts, weights
      integer, intent(out) :: terms
      ! Derived, like the stride of 0.6 and the start at 9 deviations below: each leaves out about
      ! exp(-40). tests/models/test_closed_forms.py compares the plain sum up to a mean of 1,000.
      real(wp), parameter :: least_large = 40, negligible = 1.0e-18_wp
      real(wp), dimension(lanes) :: large, stride, next, weight, total
      logical :: any_large

      large = choose(mean >= least_large, 1.0_wp, 0.0_wp)
      any_large = any_positive(large)
      stride = choose(large > 0, aint(0.6_wp*sqrt(mean)), 1.0_wp)
      next = choose(large > 0, max(aint(mean - 9*sqrt(mean)), 1.0_wp), 0.0_wp)
      weight = 1
      total = 0
      do terms = 1, most_counts
         if (any_large) weight = choose(min(large, weight) > 0, &
            by_stirling(max(next, 1.0_wp), max(mean, least_large)), weight)
         counts(:, terms) = next
         weights(:, terms) = weight
         total = total + weight
         weight = choose(large > 0, weight, weight*mean/(next + 1))
         ! With a small mean even one jump is unlikely, but theta still depends on it, through the
         ! rate at which jumps arrive.
         weight = choose(next < mean, weight, &
            choose(weight > negligible*min(mean, total), weight, 0.0_wp))
         if (.not. any_positive(weight) .or. terms == most_counts) exit
         next = choose(weight > 0, next + stride, next)
      end do
      call normalise(weights, terms, total)
   end subroutine poisson_rule

   ! In proportion to the probability of a count.
   elemental real(wp) function by_stirling(count, mean)
      real(wp), intent(in) :: count, mean
      real(wp) :: per_count

      per_count = 1/count
      by_stirling = exponential((count - mean) - (count + 0.5_wp)*log_of_ratio(count, mean) &
         - per_count*(1/12.0_wp - per_count**2*(1/360.0_wp - per_count**2/1260)))
   end function by_stirling

   pure subroutine normalise(weights, terms, total)
      real(wp), intent(inout) :: weights(lanes, most_counts)
      integer, value :: terms
      real(wp), intent(in) :: total(lanes)
      integer :: k

      do k = 1, terms
         weights(:, k) = weights(:, k)/total
      end do
   end subroutine normalise
end module s30_poisson
