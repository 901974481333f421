! The logarithm of E[(S(T)/forward)**z] under Heston's model, for a batch of complex z.
!
! It is A + B u(0). Going back from expiry, dB = (xi**2 B**2 - 2 beta B + c)/2 and dA = pull B, with
! c = level**2 z (z - 1) and beta = kappa - rho xi level z. Time is in units of the expiry.
! The symbols are those of s30_heston, and the level is 1 except in s30_heston_term.
!
! Across a piece of length t, from B = B0, the solution is
!
!    d = sqrt(beta**2 - xi**2 c)            `limit` = (beta - d)/xi**2
!    `left` = exp(-d t)                     `span` = (1 - left)/d
!    w = -xi**2 (B0 - limit) span/2
!
!    B = limit + (B0 - limit) left/(1 + w)
!    A grows by pull (limit t + (B0 - limit) span ln(1 + w)/w).
!
! With g = (B0 - limit)/(B0 - (beta + d)/xi**2), 1 + w is the usual (1 - g exp(-d t))/(1 - g). We
! keep w and ln(1 + w)/w instead, because they stay finite as xi falls to 0.
module s30_heston_transform
   use s30_angles, only: pi, sine_and_cosine
   use s30_complex, only: batch, decay, either, im, log_beside_one, norm, one, re, reciprocal, &
      square_root, times
   use s30_elementary, only: exponential_minus_one
   use s30_kinds, only: dp
   use s30_lanes, only: choose, wp
   implicit none
   private
   public :: transform, moments_exist, far_slope, piece_of

   ! The logarithm's derivatives: by u(0), the pull, the expiry, beta and xi**2.
   integer, parameter, public :: by_variance = 1, by_pull = 2, by_time = 3, by_beta = 4, &
      by_square = 5, slope_count = 5

   ! An interval of constant parameters. The pull is kappa times the mean variance.
   type, public :: piece
      real(wp) :: length, kappa, pull, xi, rho, level
   end type piece

   ! The last piece, and any whole ones before it. Those are S30NCF's, in its own units.
   type, public :: dynamics
      real(wp) :: variance, time
      type(piece) :: last
      integer :: earlier
      real(dp), pointer, contiguous, dimension(:) :: lengths, alphas, lambdas, rhos, levels
   end type dynamics

   ! One piece's solution. d**2 = beta**2 - xi**2 c, and `limit` = (beta - d)/xi**2 is B's limit.
   type :: solution
      real(wp), dimension(batch, 2) :: c, beta, d, per_d, limit, left, span
      real(wp), dimension(batch, 2) :: w, per_w, per_one_more
      real(wp), dimension(batch, 2) :: log_ratio  ! ln(1 + w)/w
      real(wp) :: early(batch)  ! positive where hardly any time has passed
   end type solution

contains

   ! A piece of S30NCF's table. Its variance is scaled by the expiry, as time is by its reciprocal.
   pure type(piece) function piece_of(model, k)
      type(dynamics), intent(in) :: model
      integer, intent(in) :: k

      piece_of = piece(real(model%lengths(k), wp)/model%time, &
         real(model%lambdas(k), wp)*model%time, real(model%lambdas(k), wp)*model%time**2, &
         real(model%alphas(k), wp)*model%time, real(model%rhos(k), wp), real(model%levels(k), wp))
   end function piece_of

   pure type(piece) function piece_at(model, k)
      type(dynamics), intent(in) :: model
      integer, intent(in) :: k

      piece_at = model%last
      if (k <= model%earlier) piece_at = piece_of(model, k)
   end function piece_at

   ! The slopes are for a model of one piece.
   pure subroutine transform(model, z, logarithm, slopes)
      type(dynamics), intent(in) :: model
      real(wp), dimension(batch, 2), intent(in) :: z
      real(wp), dimension(batch, 2), intent(out) :: logarithm
      real(wp), intent(out), optional :: slopes(batch, 2, slope_count)
      real(wp), dimension(batch, 2) :: b, area
      type(solution) :: riccati
      type(piece) :: now
      integer :: k

      b = 0
      logarithm = 0
      do k = model%earlier + 1, 1, -1
         now = piece_at(model, k)
         call advance(now, z, k > model%earlier, b, area, riccati)
         logarithm = logarithm + now%pull*area
      end do
      logarithm = logarithm + model%variance*b
      if (present(slopes)) call differentiate(model%last, model%variance, b, area, riccati, slopes)
   end subroutine transform

   ! Takes B across a piece, and gives its integral. Nothing is divided by xi**2 unless beta < 0.
   pure subroutine advance(now, z, from_expiry, b, area, riccati)
      type(piece), intent(in) :: now
      real(wp), dimension(batch, 2), intent(in) :: z
      logical, value :: from_expiry
      real(wp), dimension(batch, 2), intent(inout) :: b
      real(wp), dimension(batch, 2), intent(out) :: area
      type(solution), intent(out) :: riccati
      ! Both limits are derived. The fourth power of `least` does not underflow. Below `short`, the
      ! integral of B is taken from a series, whose error of short**2 is about what the closed form
      ! would lose to cancellation.
      real(wp), parameter :: least = sqrt(sqrt(tiny(1.0_wp))), short = 1.0e-5_wp
      real(wp), dimension(batch, 2) :: gone, plus, other, excess, one_more
      real(wp) :: square, spread, against(batch), small(batch)

      square = now%xi**2
      spread = now%xi*now%level
      riccati%c = now%level**2*times(z, z - one)
      riccati%beta = now%kappa*one - (now%rho*spread)*z
      ! Expanded, so that the terms in z**2 do not cancel as rho nears 1 or -1.
      riccati%d = times(z, (spread*(spread - 2*now%rho*now%kappa))*one &
         - (spread**2*(1 - now%rho)*(1 + now%rho))*z)
      riccati%d = square_root(riccati%d + now%kappa**2*one) + least*one
      riccati%per_d = reciprocal(riccati%d)
      call decay(now%length*riccati%d, riccati%left, gone)
      riccati%span = times(gone, riccati%per_d)

      ! Of beta + d and beta - d, the larger is formed, and the other comes from their product.
      against = -(riccati%beta(:, re)*riccati%d(:, re) + riccati%beta(:, im)*riccati%d(:, im))
      plus = either(against, riccati%beta - riccati%d, riccati%beta + riccati%d)
      riccati%limit = times(riccati%c, reciprocal(plus))
      if (count(against > 0) > 0) then
         other = square*riccati%limit
         riccati%limit = either(against, (1/max(square, least))*plus, riccati%limit)
         plus = either(against, other, plus)
      end if

      if (.not. from_expiry) plus = plus - square*b
      excess = times(b - riccati%limit, riccati%span)
      riccati%w = (-0.5_wp*square)*excess
      small = norm(riccati%w)
      one_more = one + riccati%w
      if (count(small > 0.25_wp) > 0) then
         one_more = &
            either(small - 0.25_wp, riccati%left + 0.5_wp*times(plus, riccati%span), one_more)
      end if
      riccati%log_ratio = log_beside_one(riccati%w, one_more)
      if (.not. from_expiry) call unwind(now%length, square*(riccati%limit - b), plus, riccati)
      riccati%per_w = reciprocal(riccati%w)
      riccati%log_ratio = either(least - small, one, times(riccati%log_ratio, riccati%per_w))
      riccati%per_one_more = reciprocal(one_more)
      area = now%length*riccati%limit + times(excess, riccati%log_ratio)
      other = times(riccati%c, riccati%span)
      if (.not. from_expiry) other = other &
         + times(b, one + riccati%left - times(riccati%beta, riccati%span))
      b = 0.5_wp*times(other, riccati%per_one_more)

      riccati%early = short**2 - max(norm(riccati%beta), norm(riccati%d))*now%length**2
      if (from_expiry .and. count(riccati%early > 0) > 0) area = either(riccati%early, &
         now%length**2*times(riccati%c, one/4 - (now%length/12)*riccati%beta), area)
   end subroutine advance

   ! From B = 0 the principal logarithm is the continuous one. From any other start, 1 + w, which is
   ! (1 - g exp(-d t))/(1 - g), may circle the origin while |g exp(-d t)| > 1. Here g = above/below.
   pure subroutine unwind(length, above, below, riccati)
      real(wp), intent(in) :: length
      real(wp), dimension(batch, 2), intent(in) :: above, below
      type(solution), intent(inout) :: riccati
      real(wp) :: tops(batch), bottoms(batch), outside, phase
      complex(wp) :: g, d
      integer :: k

      tops = norm(above)
      bottoms = norm(below)
      do k = 1, batch
         if (tops(k) <= bottoms(k) .or. bottoms(k) <= tiny(phase)) cycle
         g = cmplx(above(k, re), above(k, im), wp)/cmplx(below(k, re), below(k, im), wp)
         d = cmplx(riccati%d(k, re), riccati%d(k, im), wp)
         outside = length
         if (real(d)*outside > log(abs(g))) outside = max(log(abs(g)), 0.0_wp)/real(d)
         phase = -aimag(d)*outside + aimag(log(1 - exp(d*outside)/g) - log(1 - 1/g))
         if (outside < length) phase = phase &
            + aimag(log(1 - g*exp(-d*length)) - log(1 - g*exp(-d*outside)))
         riccati%log_ratio(k, im) = riccati%log_ratio(k, im) &
            + 2*pi*anint((phase - riccati%log_ratio(k, im))/(2*pi))
      end do
   end subroutine unwind

   ! For a piece of length 1.
   pure subroutine differentiate(now, variance, b, area, riccati, slopes)
      type(piece), intent(in) :: now
      real(wp), intent(in) :: variance
      real(wp), dimension(batch, 2), intent(in) :: b, area
      type(solution), intent(in) :: riccati
      real(wp), intent(out) :: slopes(batch, 2, slope_count)
      real(wp), dimension(batch, 2) :: bend, span_by_d, of_limit, of_span, of_w
      integer :: k

      slopes(:, :, by_variance) = b
      slopes(:, :, by_pull) = area
      slopes(:, :, by_time) = now%pull*b + (0.5_wp*variance)*times(times(riccati%c, riccati%left), &
         times(riccati%per_one_more, riccati%per_one_more))

      ! The span times the derivative of ln(1 + w)/w.
      bend = times(riccati%span, either(1.0e-8_wp - norm(riccati%w), &
         times(riccati%w, 2*one/3 - 0.75_wp*riccati%w) - one/2, &
         times(riccati%per_one_more - riccati%log_ratio, riccati%per_w)))
      span_by_d = times(times(riccati%left - riccati%span, riccati%per_d), riccati%per_d)
      do k = by_beta, by_square
         of_limit = -times(riccati%limit, riccati%per_d)
         if (k == by_beta) then
            of_span = times(span_by_d, riccati%beta)
            of_w = 0
         else
            of_limit = -0.5_wp*times(riccati%limit, of_limit)
            of_span = -0.5_wp*times(span_by_d, riccati%c)
            of_w = 0.5_wp*times(riccati%limit, riccati%span)
         end if
         of_w = of_w &
            + (0.5_wp*now%xi**2)*(times(of_limit, riccati%span) + times(riccati%limit, of_span))
         slopes(:, :, k) = variance*times(0.5_wp*times(riccati%c, of_span) - times(b, of_w), &
            riccati%per_one_more) + now%pull*(times(of_limit, one &
            - times(riccati%span, riccati%log_ratio)) &
            - times(riccati%limit, times(of_span, riccati%log_ratio) + times(bend, of_w)))
      end do

      if (count(riccati%early > 0) == 0) return
      slopes(:, :, by_beta) = either(riccati%early, times(riccati%c, (variance/6 &
         + now%pull/24)*riccati%beta - (variance/4 + now%pull/12)*one), slopes(:, :, by_beta))
      slopes(:, :, by_square) = either(riccati%early, &
         (variance/24 + now%pull/96)*times(riccati%c, riccati%c), slopes(:, :, by_square))
   end subroutine differentiate

   ! Positive for each real z whose moment is finite: B's denominator must never reach zero.
   pure function moments_exist(model, z) result(exists)
      type(dynamics), intent(in) :: model
      real(wp), intent(in) :: z(batch)
      real(wp), dimension(batch) :: exists, b, c, beta, d_squared, half, even, odd, below
      type(piece) :: now
      integer :: k

      b = 0
      exists = 1
      do k = model%earlier + 1, 1, -1
         now = piece_at(model, k)
         c = now%level**2*z*(z - 1)
         beta = now%kappa - (now%rho*now%xi*now%level)*z
         d_squared = beta**2 - now%xi**2*c
         half = 0.5_wp*now%length*sqrt(abs(d_squared)) + 1.0e-100_wp
         call sine_and_cosine(half, odd, even)
         below = -0.5_wp*exponential_minus_one(-2*half)
         even = choose(d_squared < 0, even, 1 - below)
         odd = choose(d_squared < 0, odd, below)*(0.5_wp*now%length/half)
         below = even + (beta - now%xi**2*b)*odd
         exists = min(exists, below, choose(d_squared < 0, pi - half, 1.0_wp))
         b = (b*(even - beta*odd) + c*odd)/choose(exists > 0, max(below, 1.0e-30_wp), 1.0_wp)
         b = choose(exists > 0, b, 0.0_wp)
      end do
   end function moments_exist

   ! The limit of the logarithm over z, far up the complex plane.
   pure complex(wp) function far_slope(model)
      type(dynamics), intent(in) :: model
      type(piece) :: now
      integer :: k

      far_slope = 0
      do k = 1, model%earlier + 1
         now = piece_at(model, k)
         far_slope = far_slope + (now%pull*now%length + merge(model%variance, 0.0_wp, k == 1)) &
            *now%level/max(now%xi, sqrt(sqrt(tiny(1.0_wp)))) &
            *cmplx(-now%rho, sqrt((1 - now%rho)*(1 + now%rho)), wp)
      end do
   end function far_slope
end module s30_heston_transform
