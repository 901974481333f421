! An American option on curves, with any cash dividends, by the lattice of s30_lattice.
!
! The lattice is planned on a clock of variance, so that an earnings day gets its share of the
! steps. A stage ends at every knot, and so has one volatility, rate and yield.
module s30_american_on_curves
   use s30_american_on_curves_layout
   use s30_certain_on_curves, only: certain_outputs
   use s30_course, only: course, find_course, variance
   use s30_flags, only: tame, too_steep
   use s30_kinds, only: dp
   use s30_ladder, only: solution
   use s30_lanes, only: lanes, wp
   use s30_lattice, only: solve_rung
   use s30_lattice_contract, only: contract, dividend, during, piece, set_incentive
   use s30_lattice_rows, only: contract_of, flag_for, in_own_units, least_growth, least_width, &
      most_growth, strike_dwarfs_spot
   use s30_one_row, only: carry, discounting, prepare_strikes, strike_terms, width
   use s30_real_terms, only: dividends_of, expiry_terms, prepare_expiries, start
   implicit none
   private
   public :: strike_terms, expiry_terms, start, prepare_strikes, prepare_expiries, evaluate

   ! These are tuned, and guarded by tests/models/test_real_terms.py. The first scales the time
   ! steps, since each knot costs an interpolation. The second is the least that the clock runs in
   ! true time.
   real(dp), parameter :: effort = 3, least_speed = 0.05_dp

contains

   subroutine evaluate(row, strike, expiry, greeks, values, wild)
      real(wp), intent(in) :: row(input_count)
      type(strike_terms), intent(in) :: strike
      type(expiry_terms), intent(inout) :: expiry
      logical, value :: greeks
      real(wp), intent(inout) :: values(output_count)
      real(wp), intent(out) :: wild(lanes)
      type(course) :: market
      type(contract) :: option
      type(dividend), allocatable :: paid(:)

      values = 0
      if (expiry%curves%on_forward .and. expiry%wanted(out_rho)) expiry%wanted(out_crho) = .true.
      call find_course(expiry, market, wild(1))
      if (wild(1) /= tame) return
      associate (rates => market%totals(discounting, :), carries => market%totals(carry, :))
         if (any(min(rates, rates - carries) < least_growth)) wild = too_steep
         if (any(max(rates, rates - carries) > most_growth)) wild = too_steep
      end associate
      associate (flat => expiry%row)
         option = contract_of(row(in_kind), .true., strike%strike/flat%spot, flat%time, &
            real(flat%market(width), wp), flat%rate, flat%dividend)
      end associate
      paid = dividends_of(expiry)
      if (wild(1) == tame) wild = flag_for(option, paid, solution())
      if (wild(1) /= tame) return

      values = certain_outputs(row(in_kind), strike%strike, expiry, market, paid)
      if (option%width > least_width .and. .not. strike_dwarfs_spot(option)) then
         call price_on_the_lattice(option, market, paid, expiry, values, wild(1))
      end if
      if (.not. expiry%curves%on_forward) return

      ! With the forward held fixed, the dividend moves with the rate.
      values(out_rho) = values(out_rho) - values(out_crho)
      values(out_crho) = 0
   end subroutine evaluate

   ! `values` come in as those with no volatility, whose price is a floor, as in
   ! s30_dividend_prices.
   subroutine price_on_the_lattice(option, market, paid, expiry, values, wild)
      type(contract), intent(inout) :: option
      type(course), intent(in) :: market
      type(dividend), intent(in) :: paid(:)
      type(expiry_terms), intent(inout) :: expiry
      real(wp), intent(inout) :: values(output_count)
      real(wp), intent(out) :: wild
      type(piece) :: pieces(expiry%pieces)
      type(solution) :: found
      real(wp) :: least

      call find_pieces(market, option, pieces)
      call solve_rung(option, pieces, on_the_clock(paid, market, pieces), effort, expiry%wanted, &
         expiry%steps, found)
      wild = flag_for(option, paid, found)
      least = values(out_price)
      values = in_own_units(found, expiry%row%spot, expiry%row%time)
      if (option%side < 0 .and. found%is_emptied(1) .and. .not. found%is_exercised) then
         least = expiry%row%spot*max(option%strike - 1, 0.0_dp)
      else
         values(out_gamma) = max(values(out_gamma), 0.0_wp)
      end if
      values(out_price) = merge(least, max(values(out_price), least), found%is_exercised)
   end subroutine price_on_the_lattice

   ! Every piece is planned for at least the incentive that the greatest would have in true time.
   pure subroutine find_pieces(market, option, pieces)
      type(course), intent(in) :: market
      type(contract), intent(inout) :: option
      type(piece), intent(out) :: pieces(:)
      real(dp) :: ticks(size(pieces)), gains(3), clock
      type(contract) :: own
      integer :: k

      associate (n => size(pieces), times => market%times, totals => market%totals)
         ticks = max((totals(variance, 1:) - totals(variance, :n - 1))/totals(variance, n), &
            least_speed*(times(1:) - times(:n - 1)))
         ticks = ticks/sum(ticks)
         clock = 0
         do k = 1, n
            clock = merge(1.0_dp, clock + ticks(k), k == n)
            gains = (totals(:, k) - totals(:, k - 1))/ticks(k)
            pieces(k) = piece(clock, sqrt(gains(variance)), gains(discounting), &
               gains(discounting) - gains(carry), (times(k) - times(k - 1))/ticks(k), &
               (market%exposures(k) - market%exposures(k - 1))/ticks(k), 0)
            own = during(option, pieces(k))
            call set_incentive(own)
            pieces(k)%incentive = own%incentive
            option%may_exercise = option%may_exercise .or. own%may_exercise
         end do
      end associate
      pieces%incentive = max(pieces%incentive, maxval(pieces%incentive/pieces%pace))
   end subroutine find_pieces

   pure function on_the_clock(paid, market, pieces) result(moved)
      type(dividend), intent(in) :: paid(:)
      type(course), intent(in) :: market
      type(piece), intent(in) :: pieces(:)
      type(dividend) :: moved(size(paid))
      integer :: i, k

      moved = paid
      k = 1
      do i = 1, size(paid)
         do while (market%times(k) < paid(i)%time)
            k = k + 1
         end do
         moved(i)%time = pieces(k)%ends - (market%times(k) - paid(i)%time)/pieces(k)%pace
         moved(i)%time = max(moved(i)%time, 1.0e-12_dp)
      end do
   end function on_the_clock
end module s30_american_on_curves
