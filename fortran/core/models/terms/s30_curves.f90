! One row's volatility, rate and yield as they change with time.
!
! The caller's table starts with its own length, and with 1 or 0 for whether it has each of the
! three. The curve of each stock follows: the number of its knots, and then for each its time and
! those three quotes. The times rise. A row's input `curve` is the offset of its own, which is 0 for
! the first.
!
! A quote is from today to its knot. So sigma**2 t, r t and q t are linear between the knots, and
! continue straight beyond the last. Piece k is the time that ends at knot k.
module s30_curves
   use, intrinsic :: iso_c_binding, only: c_f_pointer
   use s30_kinds, only: dp
   use s30_lanes, only: wp
   use s30_requests, only: column
   implicit none
   private
   public :: find_table, choose_curve, piece_at, knot_time, quotes_at, totals_at, totals_in

   ! The places of the quotes.
   integer, parameter, public :: of_vol = 1, of_rate = 2, of_dividend = 3

   ! What has built up by some time. If every quoted vol rises by e, the variance rises by
   ! 2 e `exposure` + e**2 `time`.
   type, public :: totals
      real(wp) :: time, variance, exposure, rate, dividend
   end type totals

   type, public :: curve
      real(dp), pointer, contiguous :: table(:) => null()
      integer :: start, knots
      real(wp) :: flat(3)  ! the row's own quotes, which serve where the table has none
      logical :: on_forward
   end type curve

contains

   subroutine find_table(source, market)
      type(column), intent(in) :: source
      type(curve), intent(inout) :: market
      real(dp), pointer :: length

      call c_f_pointer(source%address, length)
      call c_f_pointer(source%address, market%table, [int(length)])
   end subroutine find_table

   ! A row that is refused for want of a curve has the offset -1.
   pure subroutine choose_curve(offset, flat, on_forward, market)
      real(wp), intent(in) :: offset, flat(3), on_forward
      type(curve), intent(inout) :: market

      market%start = 5 + max(int(offset), 0)
      market%knots = int(market%table(market%start))
      market%flat = flat
      market%on_forward = on_forward > 0
   end subroutine choose_curve

   pure real(wp) function knot_time(market, k)
      type(curve), intent(in) :: market
      integer, value :: k

      knot_time = real(market%table(market%start + 4*k - 3), wp)
   end function knot_time

   ! With no table, there is one piece.
   pure integer function piece_at(market, time) result(piece)
      type(curve), intent(in) :: market
      real(wp), intent(in) :: time
      integer :: before, middle

      before = 0
      piece = max(market%knots, 1)
      do while (piece > before + 1)
         middle = (before + piece)/2
         if (knot_time(market, middle) < time) before = middle
         if (knot_time(market, middle) >= time) piece = middle
      end do
   end function piece_at

   pure function quotes_at(market, k) result(quotes)
      type(curve), intent(in) :: market
      integer, value :: k
      real(wp) :: quotes(3)

      quotes = market%flat
      if (market%knots == 0) return
      where (market%table(2:4) > 0)
         quotes = real(market%table(market%start + 4*k - 2:market%start + 4*k), wp)
      end where
      if (market%on_forward) quotes(of_dividend) = quotes(of_rate)
   end function quotes_at

   pure type(totals) function totals_of(quotes, time)
      real(wp), intent(in) :: quotes(3), time

      totals_of = totals(time, quotes(of_vol)**2*time, quotes(of_vol)*time, quotes(of_rate)*time, &
         quotes(of_dividend)*time)
   end function totals_of

   ! By knot k.
   pure type(totals) function totals_at(market, k)
      type(curve), intent(in) :: market
      integer, value :: k

      totals_at = totals_of(quotes_at(market, k), knot_time(market, k))
   end function totals_at

   ! By this time, which is in that piece.
   pure type(totals) function totals_in(market, piece, time) result(found)
      type(curve), intent(in) :: market
      integer, value :: piece
      real(wp), intent(in) :: time
      type(totals) :: before, after
      real(wp) :: share

      found = totals_of(quotes_at(market, 1), time)
      if (piece == 1) return
      before = totals_at(market, piece - 1)
      after = totals_at(market, piece)
      share = (time - before%time)/(after%time - before%time)
      ! Rounding may make a variance that stands still seem to fall.
      found = totals(time, before%variance + share*max(after%variance - before%variance, 0.0_wp), &
         before%exposure + share*max(after%exposure - before%exposure, 0.0_wp), &
         before%rate + share*(after%rate - before%rate), &
         before%dividend + share*(after%dividend - before%dividend))
   end function totals_in
end module s30_curves
