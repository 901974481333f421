! Numbers that can carry their derivatives. A formula written on them gives a price, and in its
! module's `_taylor` twin, which the build derives, the price's Taylor series in five variables.
! The loops over the terms are unrolled so that the compiler can drop its copies of each result.
module s30_numbers
   use s30_elementary, only: exponential
   use s30_lanes, only: choose, lanes, wp
   use s30_normal, only: density_at_zero, mills_and_decline, mills_derivatives
   use s30_order, only: terms
   use s30_series, only: by_q, by_r, by_s, by_ss, by_t, by_u, by_uu, by_uuu, compose, multiply
   implicit none
   private
   public :: operator(+), operator(-), operator(*)
   public :: expansion, pick, inverse, root, exp_of, gaussian, mills, scaled_cdf

   type, public :: number
      real(wp) :: c(lanes, terms)  ! the first column is the value
   end type number

   interface operator(+)
      module procedure plus
   end interface operator(+)

   interface operator(-)
      module procedure minus, negative
   end interface operator(-)

   interface operator(*)
      module procedure times, each_times, all_times
   end interface operator(*)

contains

   ! A value, with its coefficients of these powers of the variables.
   pure type(number) function expansion(value, u, uu, uuu, s, ss, t, r, q) result(a)
      real(wp), intent(in) :: value(lanes)
      real(wp), intent(in), dimension(lanes), optional :: u, uu, uuu, s, ss, t, r, q

      a%c = 0
      if (present(u)) a%c(:, min(by_u, terms)) = u
      if (present(uu)) a%c(:, min(by_uu, terms)) = uu
      if (present(uuu)) a%c(:, min(by_uuu, terms)) = uuu
      if (present(s)) a%c(:, min(by_s, terms)) = s
      if (present(ss)) a%c(:, min(by_ss, terms)) = ss
      if (present(t)) a%c(:, min(by_t, terms)) = t
      if (present(r)) a%c(:, min(by_r, terms)) = r
      if (present(q)) a%c(:, min(by_q, terms)) = q
      a%c(:, 1) = value  ! last, as a plain number has no other column
   end function expansion

   pure type(number) function plus(a, b)
      type(number), intent(in) :: a, b
      integer :: k

      !GCC$ unroll 13
      do k = 1, terms
         plus%c(:, k) = a%c(:, k) + b%c(:, k)
      end do
   end function plus

   pure type(number) function minus(a, b)
      type(number), intent(in) :: a, b
      integer :: k

      !GCC$ unroll 13
      do k = 1, terms
         minus%c(:, k) = a%c(:, k) - b%c(:, k)
      end do
   end function minus

   pure type(number) function negative(a)
      type(number), intent(in) :: a
      integer :: k

      !GCC$ unroll 13
      do k = 1, terms
         negative%c(:, k) = -a%c(:, k)
      end do
   end function negative

   pure type(number) function times(a, b)
      type(number), intent(in) :: a, b

      if (terms == 1) times%c = a%c*b%c
      if (terms > 1) call multiply(a%c, b%c, times%c)
   end function times

   pure type(number) function each_times(factors, a)
      real(wp), intent(in) :: factors(lanes)
      type(number), intent(in) :: a
      integer :: k

      !GCC$ unroll 13
      do k = 1, terms
         each_times%c(:, k) = factors*a%c(:, k)
      end do
   end function each_times

   pure type(number) function all_times(factor, a)
      real(wp), intent(in) :: factor
      type(number), intent(in) :: a
      integer :: k

      !GCC$ unroll 13
      do k = 1, terms
         all_times%c(:, k) = factor*a%c(:, k)
      end do
   end function all_times

   ! a where the flag is positive, and elsewhere b, or 0.
   pure type(number) function pick(flags, a, b)
      real(wp), intent(in) :: flags(lanes)
      type(number), intent(in) :: a
      type(number), intent(in), optional :: b
      integer :: k

      !GCC$ unroll 13
      do k = 1, terms
         if (present(b)) pick%c(:, k) = choose(flags > 0, a%c(:, k), b%c(:, k))
         if (.not. present(b)) pick%c(:, k) = choose(flags > 0, a%c(:, k), 0.0_wp)
      end do
   end function pick

   ! f(a), from the value of f and of its first three derivatives.
   pure type(number) function chained(a, f, first, second, third)
      type(number), intent(in) :: a
      real(wp), intent(in), dimension(lanes) :: f, first, second, third

      if (terms > 1) call compose(a%c, first, second, third, chained%c)
      chained%c(:, 1) = f
   end function chained

   pure type(number) function inverse(a)
      type(number), intent(in) :: a
      real(wp), parameter :: one(lanes) = 1
      real(wp) :: f(lanes)

      f = 1/a%c(:, 1)
      inverse = f*chained(f*a, one, -one, 2*one, -6*one)
   end function inverse

   pure type(number) function root(a)
      type(number), intent(in) :: a
      real(wp), parameter :: one(lanes) = 1

      root = sqrt(a%c(:, 1))*chained((1/a%c(:, 1))*a, one, one/2, -one/4, 3*one/8)
   end function root

   ! For a < 700. Where the result is 0, the powers of a's derivatives might overflow.
   pure type(number) function exp_of(a)
      type(number), intent(in) :: a
      real(wp) :: f(lanes)

      f = exponential(a%c(:, 1))
      exp_of = chained(pick(f, a), f, f, f, f)
   end function exp_of

   ! phi(d) exp(extra). Joining the exponents keeps one factor from overflowing as the other fades.
   pure type(number) function gaussian(d, extra)
      type(number), intent(in) :: d
      type(number), intent(in), optional :: extra

      gaussian = (-0.5_wp)*(d*d)
      if (present(extra)) gaussian = gaussian + extra
      gaussian = density_at_zero*exp_of(gaussian)
   end function gaussian

   ! The Mills ratio, for z >= 0.
   pure type(number) function mills(z)
      type(number), intent(in) :: z
      real(wp), dimension(lanes) :: f, first, second, third

      if (terms == 1) call mills_and_decline(z%c(:, 1), f, first)
      if (terms > 1) call mills_derivatives(z%c(:, 1), f, first, second, third)
      mills = chained(z, f, first, second, third)
   end function mills

   ! amount Phi(d), given peak = amount phi(d). The amount is read only where d > 0.
   pure type(number) function scaled_cdf(amount, peak, d)
      type(number), intent(in) :: amount, peak, d
      real(wp) :: side(lanes)

      side = choose(d%c(:, 1) > 0, 1.0_wp, -1.0_wp)
      scaled_cdf = pick(side, amount) - side*(peak*mills(side*d))
   end function scaled_cdf
end module s30_numbers
