! A claim of s30_corridor under a surface's local variance, and its Greeks.
!
! A cash dividend counts as the same share of the forward at every spot, which keeps the vanillas'
! prices. In every Greek, each strike and date keeps its implied volatility, and each date its rate
! and yield. So a bump changes the local variance, and each Greek adds that effect to any that the
! walk itself gives. All the bumps share the cells and the steps, or gamma would be mostly noise.
! On a ladder each strike keeps its volatility too, so each rung has a local variance of its own.
module s30_corridor_on_a_smile
   use s30_corridor, only: claim, far
   use s30_course, only: built_up_by, course
   use s30_doubles, only: exp_of, log_of
   use s30_kinds, only: dp
   use s30_lattice_contract, only: dividend, same_time
   use s30_local_variance, only: implied_vols, local_variances
   use s30_one_row, only: carry, discounting
   use s30_shared_layout
   use s30_timeline, only: cut_at, timeline
   use s30_walk, only: walk_back
   use s30_walk_plan, only: plan, plan_for
   use s30_walk_stages, only: ratio_at, smile, stage
   implicit none
   private
   public :: market_on_a_smile, value_on_a_smile

   ! The places of the bumps. The spot's is of its log, and the time's is in years.
   integer, parameter :: by_spot = 1, by_vol = 2, by_carry = 3, by_rate = 4, by_time = 5

   ! Its times are in years. Each array has a value for today, and for the end of each slice.
   type, public :: smile_market
      private
      type(implied_vols) :: table
      real(dp) :: expiry
      real(dp) :: moved  ! the log of the spot over the table's own
      type(dividend), allocatable :: dividends(:)
      real(dp), allocatable :: times(:), carries(:), rates(:)  ! these two are quoted from today
      integer, allocatable :: paid(:)  ! the number of dividends
   end type smile_market

   ! The market in each slice, after a bump. Its `yearly` stages are each a year long.
   type :: slices
      type(stage), allocatable :: yearly(:)
      type(smile) :: shape
   end type slices

contains

   type(smile_market) function market_on_a_smile(table, curves, dividends, expiry, factor) &
      result(found)
      type(implied_vols), intent(in) :: table
      type(course), intent(in) :: curves
      type(dividend), intent(in) :: dividends(:)
      real(dp), intent(in) :: expiry, factor
      real(dp), allocatable :: totals(:, :)
      integer :: last, k

      last = min(count(table%times < (1 - same_time)*expiry), ubound(table%times, 1))
      found%table = table
      found%expiry = expiry
      found%moved = log_of(factor)
      allocate (found%dividends, source=dividends)
      found%dividends%time = dividends%time*expiry
      allocate (found%times(0:last), source=table%times(:last))
      allocate (found%carries(0:last), found%rates(0:last), source=0.0_dp)
      allocate (found%paid(0:last), source=0)
      allocate (totals, source=built_up_by(curves, found%times(1:)/expiry, &
         [0.0_dp, 0.0_dp, 0.0_dp]))
      found%carries(1:) = totals(carry, :)/found%times(1:)
      found%rates(1:) = totals(discounting, :)/found%times(1:)
      do k = 1, last
         found%paid(k) = count((1 - 2*same_time)*found%dividends%time <= found%times(k))
      end do
   end function market_on_a_smile

   ! `found` has the `wanted` outputs, at a spot of 1.
   pure subroutine value_on_a_smile(option, events, market, wanted, found, is_too_fine)
      type(claim), intent(in) :: option
      type(timeline), intent(in) :: events
      type(smile_market), intent(in) :: market
      logical, intent(in) :: wanted(output_count)
      real(dp), intent(out) :: found(output_count)
      logical, intent(out) :: is_too_fine
      type(timeline) :: life
      type(slices) :: today
      type(plan) :: planned
      real(dp) :: sizes(by_time), own(3), by_y(2), variance
      real(dp), parameter :: unmoved(by_time) = 0

      found = 0
      found(out_price) = option%at_hit
      is_too_fine = .false.
      if (events%is_watched_now .and. (option%floor >= 0 .or. option%ceiling <= 0)) return
      life = cut_at(market%times(1:)/market%expiry, events)
      today = slices_after(market, unmoved)
      planned = plan_for(option, with_cash(option, stages_in(today)), today%shape, [0.0_dp])
      is_too_fine = planned%is_too_fine
      if (is_too_fine) return
      own = value_on(today)
      found(out_price) = own(1)

      variance = today%yearly(1)%variance*ratio_at(today%shape, 1, 0.0_dp)
      sizes = [min(2.0e-3_dp*sqrt(variance*market%expiry), 1.0e-4_dp), 1.0e-5_dp, 1.0e-5_dp, &
         1.0e-5_dp, min(1.0e-7_dp, market%times(1)/100)]
      if (any(wanted([out_delta, out_gamma]))) then
         by_y = by_log_spot(unmoved, own)
         found(out_delta:out_gamma) = [by_y(1), by_y(2) - by_y(1)]
      end if
      if (wanted(out_vega)) found(out_vega) = slope(by_vol)
      if (wanted(out_theta)) found(out_theta) = slope(by_time) &
         + today%yearly(1)%discounting*own(1) - today%yearly(1)%carry*own(2) &
         - variance*(own(3) - own(2))/2
      if (any(wanted([out_rho, out_crho]))) found(out_crho) = slope(by_carry)
      if (wanted(out_rho)) found(out_rho) = slope(by_rate) + found(out_crho)
      if (any(wanted([out_vanna, out_vomma]))) found([out_vanna, out_vomma]) = bends()

   contains

      pure function value_on(now) result(total)
         type(slices), intent(in) :: now
         real(dp) :: total(3)

         total = reshape(walk_back(option, stages_in(now), now%shape, planned, [0.0_dp]), [3])
      end function value_on

      pure function value_after(bumps, place, amount) result(total)
         real(dp), intent(in) :: bumps(by_time), amount
         integer, intent(in) :: place
         real(dp) :: total(3)

         total = value_on(slices_after(market, with(bumps, place, amount)))
      end function value_after

      pure real(dp) function slope(place)
         integer, intent(in) :: place
         real(dp) :: change(3)

         change = value_after(unmoved, place, sizes(place)) &
            - value_after(unmoved, place, -sizes(place))
         slope = change(1)/(2*sizes(place))
      end function slope

      ! The first two derivatives, after these bumps. `middle` is the value there.
      pure function by_log_spot(bumps, middle) result(total)
         real(dp), intent(in) :: bumps(by_time), middle(3)
         real(dp) :: total(2), up(3), down(3)

         up = value_after(bumps, by_spot, sizes(by_spot))
         down = value_after(bumps, by_spot, -sizes(by_spot))
         total = middle(2:) + [(up(1) - down(1))/2, &
            up(2) - down(2) + (up(1) - 2*middle(1) + down(1))/sizes(by_spot)]/sizes(by_spot)
      end function by_log_spot

      pure function bends() result(total)
         real(dp) :: total(2), up(3), down(3), change(2)
         real(dp), parameter :: step = 1.0e-4_dp

         up = value_after(unmoved, by_vol, step)
         down = value_after(unmoved, by_vol, -step)
         change = 0
         if (wanted(out_vanna)) change = by_log_spot(with(unmoved, by_vol, step), up) &
            - by_log_spot(with(unmoved, by_vol, -step), down)
         total = [change(1)/2, (up(1) - 2*own(1) + down(1))/step]/step
      end function bends

      pure function stages_in(now) result(stages)
         type(slices), intent(in) :: now
         type(stage) :: stages(size(life%stages))
         real(dp) :: years(size(life%stages))

         years = market%expiry*(life%ends - [0.0_dp, life%ends(:size(years) - 1)])
         stages = life%stages
         stages%variance = years*now%yearly(stages%slice)%variance
         stages%carry = years*now%yearly(stages%slice)%carry
         stages%discounting = years*now%yearly(stages%slice)%discounting
         where (stages%dividend > 0) stages%share_kept = now%yearly(stages%slice)%share_kept
         stages%dividend = 0
      end function stages_in
   end subroutine value_on_a_smile

   pure function with(bumps, place, amount) result(found)
      real(dp), intent(in) :: bumps(by_time), amount
      integer, intent(in) :: place
      real(dp) :: found(by_time)

      found = bumps
      found(place) = amount
   end function with

   ! The plan knows only cash. A dividend matters most to it where it takes the spot to a level.
   elemental type(stage) function with_cash(option, period) result(found)
      type(claim), intent(in) :: option
      type(stage), intent(in) :: period
      real(dp) :: landing

      landing = merge(option%floor, min(option%ceiling, 0.5_dp), option%floor > -far)
      found = period
      if (period%share_kept < 1) found%dividend = exp_of(max(landing, -3.0_dp)) &
         *(1/period%share_kept - 1)
   end function with_cash

   pure type(slices) function slices_after(market, bumps) result(found)
      type(smile_market), intent(in) :: market
      real(dp), intent(in) :: bumps(by_time)
      real(dp), dimension(0:ubound(market%times, 1)) :: times, totals
      real(dp), dimension(2, 0:ubound(market%times, 1)) :: was, now
      real(dp) :: moves(3), local(size(market%table%places)), length
      integer :: last, k

      last = ubound(market%times, 1)
      times = max(market%times - bumps(by_time), 0.0_dp)
      times(0) = 0
      totals = (market%rates + bumps(by_rate))*times
      was = log_forwards(market, with(0*bumps, by_spot, -market%moved))
      now = log_forwards(market, bumps)
      allocate (found%yearly(last), found%shape%ratios(size(local), last))
      allocate (found%shape%places, source=market%table%places)
      found%shape%finest = market%table%finest
      allocate (found%shape%origins, source=(was(2, :last - 1) + was(1, 1:))/2)
      do k = 1, last
         moves = [now(1, k - 1) - was(1, k - 1), (now(2, k - 1) + now(1, k))/2 &
            - (was(2, k - 1) + was(1, k))/2, now(1, k) - was(1, k)]
         local = local_variances(market%table, k, times(k - 1:k), moves, bumps(by_vol))
         length = times(k) - times(k - 1)
         found%yearly(k) = stage(variance=local(size(local)/2 + 1), &
            carry=(now(1, k) - now(2, k - 1))/length, &
            discounting=(totals(k) - totals(k - 1))/length, &
            share_kept=exp_of(now(2, k) - now(1, k)))
         found%shape%ratios(:, k) = local/found%yearly(k)%variance
      end do
   end function slices_after

   ! Just before and just after each time, over the spot before the bump. As in a flat market, a
   ! forward's dividends grow at its own carry.
   pure function log_forwards(market, bumps) result(found)
      type(smile_market), intent(in) :: market
      real(dp), intent(in) :: bumps(by_time)
      real(dp) :: found(2, 0:ubound(market%times, 1)), taken(size(market%dividends)), growth
      integer :: k

      found(:, 0) = bumps(by_spot)
      do k = 1, ubound(market%times, 1)
         growth = market%carries(k) + bumps(by_carry)
         taken = market%dividends%amount &
            *exp_of(-growth*(market%dividends%time - bumps(by_time)) - bumps(by_spot))
         found(:, k) = bumps(by_spot) + growth*(market%times(k) - bumps(by_time)) + log_of(max( &
            1 - [sum(taken(:market%paid(k - 1))), sum(taken(:market%paid(k)))], tiny(growth)))
      end do
   end function log_forwards
end module s30_corridor_on_a_smile
