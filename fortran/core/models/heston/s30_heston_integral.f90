! A Heston price and its sensitivities as contour integrals, by the trapezoid rule.
!
! With x = ln(forward/X), the integral of exp((z - 1) x) E[(S(T)/forward)**z]/(2 pi i z (z - 1)) up
! a path is, in units of the forward, the call for a crossing above 1 and the put for one below 0.
! The path is a hyperbola, z = crossing + scale (i cos(a) sinh(y) + sin(a) (cosh(y) - 1)), on which
! the rule's error falls exponentially with the number of nodes. The angle a is 0 for an upright
! path, and the `tilt` for one that leans.
!
! The steps, ripples and thresholds below are tuned, and the suites of tests/models/test_heston.py
! hold the results to an oracle that takes another path by another rule.
module s30_heston_integral
   use s30_angles, only: angle_of, pi, sine_and_cosine
   use s30_complex, only: batch, im, norm, one, re, reciprocal, times
   use s30_elementary, only: exponential
   use s30_heston_contours, only: choose_contour, contours, lay_out
   use s30_heston_transform, only: by_beta, by_pull, by_square, by_time, by_variance, dynamics, &
      slope_count, transform
   use s30_host, only: must_stop
   use s30_kinds, only: dp
   use s30_lanes, only: is_wide, wp
   implicit none
   private
   public :: begin, integrate

   ! For the Greeks, the integrand is also summed after it is multiplied by each of these factors.
   ! Here c = z (z - 1), and B is the derivative of the transform's logarithm by the variance.
   integer, parameter, public :: times_z = 1, times_c = 2, times_c_z = 3, times_b = 4, &
      times_z_b = 5, times_c_b = 6, times_b_b = 7, times_time = 8, times_z_time = 9, &
      times_pull = 10, times_beta = 11, times_z_beta = 12, times_square = 13, weight_count = 13

   ! A batch of nodes, with all that does not depend on the strike. The weight dz/(i z (z - 1)) is
   ! held as a size and an angle, so that a term of the price takes one cosine.
   type :: nodes
      real(wp) :: offset(batch, 2)     ! z less the crossing
      real(wp) :: logarithm(batch, 2)  ! of the transform over that at the crossing, and the angle
      real(wp) :: size(batch)          ! of the weight, and on an upright path of the transform too
      real(wp) :: slopes(batch, 2, slope_count)
   end type nodes

   integer, parameter :: most_kept = merge(6, 24, is_wide), given_up = -1

   ! What the strikes of one expiry share. The nodes are found as they are needed.
   type, public :: integrator
      type(dynamics) :: model
      type(contours) :: paths
      logical :: greeks
      integer :: newest, keys(most_kept)
      type(nodes) :: kept(most_kept)
   end type integrator

   type, public :: integral
      real(wp) :: value, weighted(weight_count)
      real(wp) :: crossing
      logical :: missed
   end type integral

   ! The running sums of one integral, with a partial sum for each place in a batch, and the sizes
   ! of the terms.
   type :: tally
      real(wp) :: folded(batch), sizes(batch)
      logical :: open
   end type tally

   ! The work is bounded: the path has at most so many batches, and the step so many halvings.
   integer, parameter :: longest_path = 40, most_halvings = 4, most_upright_halvings = 6
   real(wp), parameter :: steps(0:most_upright_halvings) = 1/(12*2.0_wp**[0, 1, 2, 3, 4, 5, 6])

   ! A price has missed if its error may be more than this share of the asset or the strike.
   real(wp), parameter :: tolerance = 1.0e-12_wp

contains

   ! To be called whenever the integrator's model has been set.
   pure subroutine begin(greeks, quadrature)
      logical, intent(in) :: greeks
      type(integrator), intent(inout) :: quadrature

      quadrature%greeks = greeks
      quadrature%newest = 0
      quadrature%keys = -1
      call lay_out(quadrature%model, quadrature%paths)
   end subroutine begin

   ! The price stops at its own tolerance, so it has the same bits with and without Greeks.
   subroutine integrate(quadrature, x, found)
      type(integrator), intent(inout) :: quadrature
      real(wp), intent(in) :: x
      type(integral), intent(out) :: found
      ! The error is about the square of the ripple: 2.5e-13 for a price, and 1e-10 for a Greek.
      real(wp), parameter :: price_ripple = 5.0e-7_wp, greek_ripple = 1.0e-5_wp
      real(wp), parameter :: negligible = 1.0e-40_wp
      type(tally) :: price, steepest
      real(wp) :: factor, step, noise, sums(batch, weight_count)
      integer :: path, lean, halvings, k
      logical :: price_done, greeks_done

      call choose_contour(quadrature%paths, x, path, lean)
      found%crossing = quadrature%paths%crossing(path)
      found%value = 0
      found%missed = .false.
      if (quadrature%greeks) found%weighted = 0
      factor = exponential(quadrature%paths%logarithm(path) + (found%crossing - 1)*x)/pi
      if (factor <= 0) return
      if (quadrature%model%earlier > 0) then
         call integrate_upright(quadrature, x, path, factor, found)
         return
      end if

      noise = 0
      price_done = .false.
      greeks_done = .not. quadrature%greeks
      do halvings = 0, most_halvings
         call reopen(price, .not. price_done)
         call reopen(steepest, .not. greeks_done)
         call sum_path(quadrature, x, path, lean, halvings, 0.0_wp, price, steepest, sums)
         step = factor*steps(halvings)
         if (.not. price_done) then
            price_done = is_resolved(price, price_ripple)
            noise = 10*epsilon(1.0_dp)*step*total(price%sizes)
            found%value = step*total(price%folded)
            if (abs(found%value) < noise) found%value = 0
         end if
         if (.not. greeks_done) then
            greeks_done = is_resolved(steepest, greek_ripple)
            found%weighted = step*[(total(sums(:, k)), k=1, weight_count)]
         end if
         if (price_done .and. greeks_done) exit
      end do

      ! An unresolved sum may be wrong by the whole size of its terms.
      if (.not. price_done) noise = step*total(price%sizes)
      found%missed = noise > merge(tolerance, negligible, price_done)
      if (found%missed .and. price_done .and. x < 0) found%missed = noise*exponential(x) > tolerance
      if (greeks_done) return
      if (step*total(steepest%sizes) > negligible) found%missed = .true.
   end subroutine integrate

   ! With one piece, the transform's singularities all lie on the real axis. With several they need
   ! not, and a leaning path could pass one. So the path stays upright, where the tail oscillates,
   ! and may die too slowly for any step. Such a tail sums to nothing if it is faded out smoothly,
   ! which is confirmed when fading it twice as far out changes nothing.
   subroutine integrate_upright(quadrature, x, path, factor, found)
      type(integrator), intent(inout) :: quadrature
      real(wp), intent(in) :: x, factor
      integer, intent(in) :: path
      type(integral), intent(inout) :: found
      ! An oscillating tail's error is as large as its ripple, and not the square of it.
      real(wp), parameter :: ripple = 3.0e-13_wp
      type(tally) :: price, unused
      real(wp) :: frequency, step, previous, error, no_sums(batch, weight_count)
      integer :: halvings

      call reopen(unused, .false.)
      frequency = 0
      do halvings = 1, most_upright_halvings
         if (halvings > 3) frequency = abs(x + real(quadrature%paths%slope))
         call reopen(price, .true.)
         call sum_path(quadrature, x, path, 0, halvings, frequency, price, unused, no_sums)
         step = factor*steps(halvings)
         previous = found%value
         found%value = step*total(price%folded)
         error = merge(abs(found%value - previous), 0.0_wp, frequency > 0)
         if (.not. is_resolved(price, ripple)) error = step*total(price%sizes)
         if (error <= ripple*step*total(price%sizes)) exit
      end do
      found%missed = error > tolerance
      if (abs(found%value) < 10*epsilon(1.0_dp)*step*total(price%sizes)) found%value = 0
   end subroutine integrate_upright

   ! Only the parts that are needed are cleared. Assigning the whole type would slow every option.
   pure subroutine reopen(terms, needed)
      type(tally), intent(inout) :: terms
      logical, value :: needed

      terms%open = needed
      if (.not. needed) return
      terms%folded = 0
      terms%sizes = 0
   end subroutine reopen

   ! Whether the integral has converged. Its tail must have died away, and its terms must hold
   ! little near the highest frequency that the step can resolve. That content is the `ripple`. The
   ! rule's error comes from twice that frequency, and is about the square of the ripple. Any one
   ! frequency might be small by chance, so three are tried.
   pure logical function is_resolved(terms, ripple)
      type(tally), intent(in) :: terms
      real(wp), intent(in) :: ripple
      integer :: j, k
      real(wp), parameter :: waves(batch, 6:8) = &
         reshape([((cos(2*pi*j*k/batch), j=0, batch - 1), k=6, 8)], [batch, 3])

      is_resolved = .not. terms%open .and. ripple*total(terms%sizes) >= max( &
         abs(total(terms%folded*waves(:, 8))), abs(total(terms%folded*waves(:, 7)))/8, &
         abs(total(terms%folded*waves(:, 6)))/64)
   end function is_resolved

   ! Sums a batch in parallel. Fortran's own sum() would add one term after another.
   pure real(wp) function total(terms)
      real(wp), intent(in) :: terms(batch)
      real(wp) :: quarter(4)
      integer :: k

      ! Unrolled first, this loop would not be vectorised.
      !GCC$ unroll 1
      do k = 1, 4
         quarter(k) = (terms(k) + terms(k + 4)) + (terms(k + 8) + terms(k + 12))
      end do
      total = (quarter(1) + quarter(3)) + (quarter(2) + quarter(4))
   end function total

   ! Sums outwards along half of the path, which is symmetric, until both tallies have closed. A
   ! positive frequency is that of a tail which is to be faded out.
   subroutine sum_path(quadrature, x, path, lean, halvings, frequency, price, steepest, sums)
      type(integrator), intent(inout) :: quadrature
      real(wp), intent(in) :: x, frequency
      integer, intent(in) :: path, lean, halvings
      type(tally), intent(inout) :: price, steepest
      real(wp), intent(inout) :: sums(batch, weight_count)
      real(wp) :: size(batch), phase(batch), sine, cosine
      real(wp), dimension(batch, 2) :: f
      integer :: number, slot, k

      if (steepest%open) sums = 0
      slot = 0
      do number = 0, longest_path*2**halvings - 1
         call fetch(quadrature, path, lean, halvings, number, slot)
         if (slot == given_up) exit
         associate (at => quadrature%kept(slot))
            ! On an upright path the strike only turns each term.
            size = at%size
            if (frequency > 0) size = size*fade(frequency*at%offset(:, im)*steps(halvings))
            if (lean /= 0) then
               !GCC$ unroll 4
               do k = 1, batch
                  size(k) = size(k)*size_of(at%logarithm(k, re) + x*at%offset(k, re))
               end do
            end if
            !GCC$ unroll 4
            do k = 1, batch
               phase(k) = at%logarithm(k, im) + x*at%offset(k, im)
               call sine_and_cosine(phase(k), sine, cosine)
               f(k, re) = size(k)*cosine
            end do
            if (price%open) call add(f(:, re), size, 1.0e-13_wp, price)
            if (steepest%open) then
               !GCC$ unroll 4
               do k = 1, batch
                  call sine_and_cosine(phase(k), sine, cosine)
                  f(k, im) = size(k)*sine
               end do
               call weigh(at, quadrature%paths%crossing(path), f, steepest, sums)
            end if
         end associate
         if (.not. (price%open .or. steepest%open)) exit
      end do
   end subroutine sum_path

   ! The factor that fades out an oscillating tail. It falls from 1 to 0 as the phase between one
   ! node and the next grows from 0 to 2.4 radians. So the tail is gone before the step is too
   ! coarse to follow it, and the fade spans dozens of the tail's periods.
   elemental real(wp) function fade(turn)
      real(wp), intent(in) :: turn

      fade = erfc(min(5*turn - 6, 20.0_wp))/2
   end function fade

   ! The integrand's size, from its logarithm. Where that is over 200 the path has failed, and the
   ! cap only prevents an overflow.
   elemental real(wp) function size_of(logarithm)
      real(wp), intent(in) :: logarithm

      size_of = exponential(min(logarithm, 200.0_wp))
   end function size_of

   pure subroutine add(real_part, size, negligible, terms)
      real(wp), dimension(batch), intent(in) :: real_part, size
      real(wp), intent(in) :: negligible
      type(tally), intent(inout) :: terms
      integer :: k

      !GCC$ unroll 4
      do k = 1, batch
         terms%folded(k) = terms%folded(k) + real_part(k)
         terms%sizes(k) = terms%sizes(k) + size(k)
      end do
      terms%open = size(batch) > negligible*terms%sizes(2)
   end subroutine add

   ! Adds the real part of the integrand under each weight. That of speed grows fastest with z.
   pure subroutine weigh(at, crossing, f, steepest, sums)
      type(nodes), intent(in) :: at
      real(wp), intent(in) :: crossing
      real(wp), dimension(batch, 2), intent(in) :: f
      type(tally), intent(inout) :: steepest
      real(wp), intent(inout) :: sums(batch, weight_count)
      real(wp), dimension(batch, 2) :: z_f, c_f, b_f, c_z_f
      integer :: k

      z_f = times(crossing*one + at%offset, f)
      c_f = times((crossing - 1)*one + at%offset, z_f)
      b_f = times(at%slopes(:, :, by_variance), f)
      c_z_f = times((crossing - 2)*one + at%offset, c_f)
      call add(c_z_f(:, re), abs(c_z_f(:, re)) + abs(c_z_f(:, im)), 1.0e-11_wp, steepest)
      do k = 1, batch
         sums(k, times_z) = sums(k, times_z) + z_f(k, re)
         sums(k, times_c) = sums(k, times_c) + c_f(k, re)
         sums(k, times_c_z) = steepest%folded(k)
         sums(k, times_b) = sums(k, times_b) + b_f(k, re)
         sums(k, times_z_b) = sums(k, times_z_b) + term(by_variance, z_f)
         sums(k, times_c_b) = sums(k, times_c_b) + term(by_variance, c_f)
         sums(k, times_b_b) = sums(k, times_b_b) + term(by_variance, b_f)
         sums(k, times_time) = sums(k, times_time) + term(by_time, f)
         sums(k, times_z_time) = sums(k, times_z_time) + term(by_time, z_f)
         sums(k, times_pull) = sums(k, times_pull) + term(by_pull, f)
         sums(k, times_beta) = sums(k, times_beta) + term(by_beta, f)
         sums(k, times_z_beta) = sums(k, times_z_beta) + term(by_beta, z_f)
         sums(k, times_square) = sums(k, times_square) + term(by_square, f)
      end do

   contains

      pure real(wp) function term(slope, g)
         integer, value :: slope
         real(wp), dimension(batch, 2), intent(in) :: g

         term = at%slopes(k, re, slope)*g(k, re) - at%slopes(k, im, slope)*g(k, im)
      end function term
   end subroutine weigh

   ! Finds where a batch of nodes is cached, which is most often just after the batch before. If it
   ! is not cached, it is computed in place of the oldest. With many pieces one option's batches can
   ! take seconds, so this is also a place at which to give a call up.
   subroutine fetch(quadrature, path, lean, halvings, number, slot)
      type(integrator), intent(inout) :: quadrature
      integer, intent(in) :: path, lean, halvings, number
      integer, intent(inout) :: slot
      integer :: key

      key = ((number*size(steps) + halvings)*3 + (lean + 1))*size(quadrature%paths%crossing) + path
      slot = min(slot + 1, most_kept)
      if (quadrature%keys(slot) == key) return
      do slot = 1, most_kept
         if (quadrature%keys(slot) == key) return
      end do
      slot = given_up
      if (quadrature%model%earlier > 0) then
         if (must_stop() /= 0) return
      end if
      slot = mod(quadrature%newest, most_kept) + 1
      quadrature%newest = slot
      quadrature%keys(slot) = key
      call place_nodes(quadrature%model, quadrature%paths, path, lean, halvings, number, &
         quadrature%greeks, quadrature%kept(slot))
   end subroutine fetch

   pure subroutine place_nodes(model, paths, path, lean, halvings, number, greeks, at)
      type(dynamics), intent(in) :: model
      type(contours), intent(in) :: paths
      integer, intent(in) :: path, lean, halvings, number
      logical, intent(in) :: greeks
      type(nodes), intent(inout) :: at
      integer :: j
      ! Derived: a Normal tail dies only within pi/4 of upright, and the rule is best halfway there.
      real(wp), parameter :: tilt = pi/8, places(batch) = [(real(j, wp), j=0, batch - 1)]
      real(wp), dimension(batch) :: growth, sinh_y, cosh_y
      real(wp), dimension(batch, 2) :: z, pace, weight
      real(wp) :: across, up

      across = paths%scale(path)*lean*sin(tilt)
      up = paths%scale(path)*merge(1.0_wp, cos(tilt), lean == 0)
      growth = exponential((number*batch + places)*steps(halvings))
      cosh_y = 0.5_wp*(growth + 1/growth)
      sinh_y = growth - cosh_y
      at%offset(:, re) = across*(cosh_y - 1)
      at%offset(:, im) = up*sinh_y
      z = paths%crossing(path)*one + at%offset
      if (greeks) call transform(model, z, at%logarithm, at%slopes)
      if (.not. greeks) call transform(model, z, at%logarithm)
      at%logarithm(:, re) = at%logarithm(:, re) - paths%logarithm(path)

      pace(:, re) = up*cosh_y
      pace(:, im) = -across*sinh_y
      weight = times(times(pace, reciprocal(z)), reciprocal(z - one))
      at%logarithm(:, im) = at%logarithm(:, im) + angle_of(weight(:, re), weight(:, im))
      at%size = sqrt(norm(weight))
      if (number == 0) at%size(1) = at%size(1)/2
      if (lean == 0) at%size = at%size*size_of(at%logarithm(:, re))
   end subroutine place_nodes
end module s30_heston_integral
