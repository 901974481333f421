! The market of one row, for the kernels that take curves. The catalogue keeps their shared inputs
! at the places that s30_terms_layout gives. Such a kernel has one lane.
module s30_real_terms
   use, intrinsic :: iso_c_binding, only: c_f_pointer
   use s30_cash_dividends, only: amount, choose_schedules, ex_date, &
      find_schedules => find_table, schedules
   use s30_curves, only: choose_curve, curve, find_curves => find_table, of_dividend, of_rate, &
      of_vol, piece_at, quotes_at, totals, totals_in
   use s30_kinds, only: dp
   use s30_ladder, only: ladder, start_rung
   use s30_lanes, only: lanes, wp
   use s30_lattice_contract, only: dividend
   use s30_local_variance, only: find_smile => find_table, implied_vols
   use s30_one_row, only: market_terms => expiry_terms, prepare_market => prepare_expiries
   use s30_requests, only: outputs_wanted, request, whole_table
   use s30_terms_layout
   implicit none
   private
   public :: start, prepare_expiries, as_of_today, dividends_of, flat_inputs

   type, public :: expiry_terms
      type(market_terms) :: row  ! the flat market that has the same totals at the expiry
      type(curve) :: curves
      integer :: pieces  ! up to the expiry
      type(schedules) :: dividends
      real(dp), pointer, contiguous :: listed_times(:) => null()  ! rising
      type(implied_vols) :: smile
      logical :: wanted(output_count)
      type(ladder) :: steps
   end type expiry_terms

contains

   ! A model may lack the last three tables. The list of times starts with its own length.
   subroutine start(job, expiry)
      type(request), intent(in) :: job
      type(expiry_terms), intent(inout) :: expiry
      real(dp), pointer :: length
      real(dp), pointer, contiguous :: table(:)

      expiry%wanted = outputs_wanted(job, output_count)
      call start_rung(job, expiry%steps)
      call find_curves(job%inputs(in_curves), expiry%curves)
      nullify (expiry%dividends%table)
      if (job%inputs(in_cash_dividends)%form == whole_table) then
         call find_schedules(job%inputs(in_cash_dividends), expiry%dividends)
      end if
      if (job%inputs(in_listed_times)%form == whole_table) then
         call c_f_pointer(job%inputs(in_listed_times)%address, length)
         call c_f_pointer(job%inputs(in_listed_times)%address, table, [int(length)])
         expiry%listed_times => table(2:)
      end if
      nullify (expiry%smile%vols)
      if (job%inputs(in_smile)%form == whole_table) then
         call find_smile(job%inputs(in_smile), expiry%smile)
      end if
   end subroutine start

   pure subroutine prepare_expiries(inputs, greeks, expiry)
      real(wp), intent(in) :: inputs(lanes, in_curves)
      logical, value :: greeks
      type(expiry_terms), intent(inout) :: expiry
      real(wp) :: flat(lanes, in_vol), quotes(3)
      type(totals) :: built_up

      call choose_curve(inputs(1, in_curve), inputs(1, [in_vol, in_rate, in_dividend]), &
         inputs(1, in_on_forward), expiry%curves)
      associate (time => inputs(1, in_expiry))
         expiry%pieces = piece_at(expiry%curves, time)
         quotes = quotes_at(expiry%curves, 1)
         if (expiry%pieces > 1) then
            built_up = totals_in(expiry%curves, expiry%pieces, time)
            quotes = [sqrt(built_up%variance/time), built_up%rate/time, built_up%dividend/time]
         end if
      end associate
      flat = inputs(:, :in_vol)
      flat(1, [in_vol, in_rate, in_dividend]) = quotes
      call prepare_market(flat, greeks, expiry%row)

      expiry%dividends%paid = 0
      if (associated(expiry%dividends%table)) then
         call choose_schedules(inputs, in_underlying, inputs(:, in_expiry), expiry%dividends)
      end if
   end subroutine prepare_expiries

   ! The market with today's forward vol, rate and yield, on which theta depends.
   pure type(market_terms) function as_of_today(expiry) result(today)
      type(expiry_terms), intent(in) :: expiry
      real(wp) :: quotes(3)

      quotes = quotes_at(expiry%curves, 1)
      today = expiry%row
      today%sigma = quotes(of_vol)
      today%rate = quotes(of_rate)
      today%dividend = quotes(of_dividend)
   end function as_of_today

   ! Those paid by the expiry, as shares of that and of the spot.
   pure function dividends_of(expiry) result(paid)
      type(expiry_terms), intent(in) :: expiry
      type(dividend) :: paid(expiry%dividends%paid(1))
      integer :: k

      do k = 1, size(paid)
         paid(k)%time = real(max(min(ex_date(expiry%dividends, 1, k)/expiry%row%time, 1.0_wp), &
            1.0e-12_wp), dp)
         paid(k)%amount = real(max(min(amount(expiry%dividends, 1, k)/expiry%row%spot, 1.0e30_wp), &
            1.0e-60_wp), dp)
      end do
   end function dividends_of

   ! A row's first inputs, with the flat market in place of its curves.
   pure function flat_inputs(row, expiry) result(flat)
      real(wp), intent(in) :: row(in_on_forward)
      type(expiry_terms), intent(in) :: expiry
      real(wp) :: flat(in_on_forward)

      flat = row
      flat([in_vol, in_rate, in_dividend]) = &
         [expiry%row%sigma, expiry%row%rate, expiry%row%dividend]
   end function flat_inputs
end module s30_real_terms
