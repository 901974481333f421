! A claim that lives while the spot stays in a corridor, and what it is worth with no barrier but at
! expiry. Double barriers, touches and barriers on real terms are all such claims.
!
! The spot and the expiry are 1, and y is ln S. It starts at x = 0, and ends Normal with the mean m
! = (r - q) T - v**2/2 and the deviation v = sigma sqrt(T). A result of three numbers is a value and
! its first two derivatives by x.
module s30_corridor
   use s30_doubles, only: density_at_zero, exp_of, mills
   use s30_kinds, only: dp
   implicit none
   private
   public :: over, pieces_of, paid_within, image_of

   ! A level that no path reaches.
   real(dp), parameter, public :: far = 1.0e6_dp

   ! At expiry it pays `cash`, and also asset S + amount if side (y - log_strike) > 0. If a watch
   ! finds the spot at or beyond a level first, it pays `at_hit` then instead.
   type, public :: claim
      real(dp) :: side = 0, log_strike = 0, asset = 0, amount = 0, cash = 0, at_hit = 0
      real(dp) :: floor = -far, ceiling = far
   end type claim

   ! How y moves over some time, and that time's r t.
   type, public :: law
      real(dp) :: mean, width, discounting
   end type law

   ! A part of the payoff, which is asset exp(y) + cash between the two ends.
   type, public :: piece
      real(dp) :: asset, cash, ends(2)
      logical :: is_strike(2)  ! whether that end is the strike, where the payoff is exactly 0
   end type piece

contains

   ! The law over this share of the whole time.
   pure type(law) function over(whole, time)
      type(law), intent(in) :: whole
      real(dp), intent(in) :: time

      over = law(whole%mean*time, whole%width*sqrt(time), whole%discounting*time)
   end function over

   ! The option and the cash, within the corridor. A piece that pays nothing has no length. The
   ! option must be a call or a put, and not a binary.
   pure function pieces_of(option) result(pieces)
      type(claim), intent(in) :: option
      type(piece) :: pieces(2)
      real(dp) :: edge

      edge = min(max(option%log_strike, option%floor), option%ceiling)
      pieces(1) = piece(option%asset, option%amount, &
         [merge(option%floor, edge, option%side < 0), &
         merge(option%ceiling, edge, option%side > 0)], &
         [option%side > 0, option%side < 0] .and. edge == option%log_strike)
      pieces(2) = piece(0, option%cash, &
         [option%floor, merge(option%ceiling, option%floor, option%cash /= 0)], .false.)
   end function pieces_of

   ! The expected payoff, undiscounted, if the corridor is watched only at the end.
   pure function paid_within(option, moves) result(total)
      type(claim), intent(in) :: option
      type(law), intent(in) :: moves
      real(dp) :: total(3)
      type(piece) :: pieces(2)

      pieces = pieces_of(option)
      total = image_of(pieces(1), moves, 0.0_dp, .false.) &
         + image_of(pieces(2), moves, 0.0_dp, .false.)
   end function paid_within

   ! The piece's integral against one image of the Normal density. That image is the free density
   ! times exp(-2 c (c - y)/v**2), so it is centred 2 c away. A mirrored one's c is a level less x,
   ! and any other's c does not depend on x.
   !
   ! Each leg is a whole Normal, if its centre is between the ends, and a tail at each end. A tail
   ! is the density there times a Mills ratio, so no huge factor meets a tiny one.
   pure function image_of(part, moves, c, is_mirrored) result(total)
      type(piece), intent(in) :: part
      type(law), intent(in) :: moves
      real(dp), intent(in) :: c
      logical, value :: is_mirrored
      real(dp) :: total(3)
      real(dp), parameter :: negligible = -45  ! as an exponent
      real(dp) :: v, pull, legs(2), slopes(2), z(2), exponents(2), payoff, z_slope
      real(dp), dimension(2, 2) :: amounts, logs, d, peaks, tails  ! for each leg, at each end
      logical :: is_faint(2)
      integer :: k

      total = 0
      if (part%ends(1) >= part%ends(2)) return
      v = moves%width
      pull = moves%mean/v**2
      z = (part%ends - moves%mean - 2*c)/v
      z_slope = merge(1, -1, is_mirrored)/v
      slopes = merge([-2*pull - 1, -2*pull], [1.0_dp, 0.0_dp], is_mirrored)

      legs = 0  ! of the asset and the cash
      if (z(1) < v .and. v <= z(2) .and. part%asset /= 0) then
         legs(1) = part%asset*exp_of(2*c*(pull + 1) + moves%mean + v*v/2)
      end if
      if (z(1) < 0 .and. 0 <= z(2)) legs(2) = part%cash*exp_of(2*c*pull)

      exponents = -((part%ends - moves%mean)**2/2 + 2*c*(c - part%ends))/v**2
      is_faint = exponents + max(part%ends, 0.0_dp) < merge(-700.0_dp, negligible, c == 0)
      if (.not. all(is_faint)) then
         do k = 1, 2
            logs(:, k) = merge(-far, exponents(k) + [part%ends(k), 0.0_dp], is_faint(k))
            d(:, k) = [z(k) - v, z(k)]
            amounts(:, k) = merge(-density_at_zero, density_at_zero, k == 1)*[part%asset, part%cash]
         end do
         call find_tails(amounts, logs, d, peaks, tails)
         do k = 1, 2
            legs = legs + tails(:, k)
            payoff = merge(0.0_dp, sum(peaks(:, k)), part%is_strike(k))
            total(2) = total(2) + z_slope*payoff
            total(3) = total(3) + z_slope*(2*slopes(2) - z_slope*z(k))*payoff - peaks(1, k)/v
         end do
      end if
      total = total + [sum(legs), sum(slopes*legs), sum(slopes**2*legs)]
   end function image_of

   ! The four tails of an image, as one vector. Each peak is amount exp(logarithm).
   ! The loop is not unrolled, since the compiler would then fail to vectorise it.
   pure subroutine find_tails(amounts, logs, d, peaks, tails)
      real(dp), dimension(4), intent(in) :: amounts, logs, d
      real(dp), dimension(4), intent(out) :: peaks, tails
      integer :: k

      !GCC$ unroll 1
      do k = 1, 4
         peaks(k) = amounts(k)*exp_of(logs(k))
         tails(k) = merge(peaks(k), -peaks(k), d(k) < 0)*mills(abs(d(k)))
      end do
   end subroutine find_tails
end module s30_corridor
