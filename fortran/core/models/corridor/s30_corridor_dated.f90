! A corridor that is watched on equally spaced dates. The symbols are those of s30_corridor.
!
! We carry back the value to a survivor, less what a hit pays, which is 0 outside the corridor. The
! step from the expiry is in closed form, s30_corridor_steps takes those between, and the step to
! today is a quadrature whose derivatives give delta and gamma.
!
! Shifting the barrier of the continuous formula, as Broadie, Glasserman and Kou do, would be far
! quicker. But it is 18% wrong with the spot at the barrier, and fails beyond it.
module s30_corridor_dated
   use s30_corridor, only: claim, law, over, paid_within
   use s30_corridor_steps, only: reach, step_back, steps_cost, widest_panel
   use s30_doubles, only: bell, exp_less_one, exp_of
   use s30_kinds, only: dp
   use s30_panels, only: nodes_of, panels_for, weights_of
   implicit none
   private
   public :: price_on_dates

   ! The chance of moving this many deviations is 3e-14.
   real(dp), parameter :: certain = 7.5_dp

   ! These bound a row's work, to about a fifth of a second and 16 MB.
   real(dp), parameter :: most_cost = 1.0e7_dp
   integer, parameter :: most_panels = 20000

contains

   ! Discounted. If that would take too long it sets `gave_up`, and the total means nothing.
   pure subroutine price_on_dates(given, whole, total, gave_up)
      type(claim), intent(in) :: given
      type(law), intent(in) :: whole
      real(dp), intent(out) :: total(3)
      logical, intent(inout) :: gave_up
      type(claim) :: it
      real(dp) :: ends(2)

      it = given
      call drop_safe_dates(it, whole)
      total = [it%at_hit*exp_of(-whole%discounting*it%first), 0.0_dp, 0.0_dp]
      ends = reached(whole, it%first)
      if (ends(2) <= it%floor .or. ends(1) >= it%ceiling) return  ! the first date is a hit

      gave_up = gave_up .or. is_too_costly(it, whole)
      if (gave_up) return
      it%cash = it%cash - it%at_hit
      if (it%dates > 1) then
         total = total + from_the_first_date(it, whole)
      else
         total = exp_of(-whole%discounting)*(paid_within(it, whole) + [it%at_hit, 0.0_dp, 0.0_dp])
      end if
   end subroutine price_on_dates

   pure type(law) function between_dates(it, whole)
      type(claim), intent(in) :: it
      type(law), intent(in) :: whole

      between_dates = over(whole, (1 - it%first)/(it%dates - 1))
   end function between_dates

   ! The lowest and the highest y that matter at this time, to the cash or to the asset.
   pure function reached(whole, time) result(ends)
      type(law), intent(in) :: whole
      real(dp), intent(in) :: time
      real(dp) :: ends(2), width

      width = whole%width*sqrt(time)
      ends = whole%mean*time + [-certain, certain + width]*width
   end function reached

   ! Leaves out the early dates on which no path is outside. That saves work, and with little or no
   ! volatility it settles the row.
   pure subroutine drop_safe_dates(it, whole)
      type(claim), intent(inout) :: it
      type(law), intent(in) :: whole
      real(dp) :: gap, ends(2)

      if (it%first >= 1) it%dates = 1
      gap = (1 - it%first)/max(it%dates - 1, 1)
      do while (it%dates > 1)
         ends = reached(whole, it%first)
         if (ends(1) <= it%floor .or. ends(2) >= it%ceiling) return
         it%dates = it%dates - 1
         it%first = 1 - (it%dates - 1)*gap
      end do
      it%first = 1
   end subroutine drop_safe_dates

   ! Where a survivor can be, on any date.
   pure function grid_ends(it, whole) result(ends)
      type(claim), intent(in) :: it
      type(law), intent(in) :: whole
      real(dp) :: ends(2)

      associate (m => whole%mean, v => whole%width)
         ends(1) = max(it%floor, min(m*it%first, m) - certain*v)
         ends(2) = min(it%ceiling, max((m + v*v)*it%first, m + v*v) + certain*v)
      end associate
   end function grid_ends

   pure logical function is_too_costly(it, whole)
      type(claim), intent(in) :: it
      type(law), intent(in) :: whole
      type(law) :: step
      real(dp) :: ends(2)
      integer :: panels

      is_too_costly = .false.
      if (it%dates == 1) return
      step = between_dates(it, whole)
      ends = grid_ends(it, whole)
      panels = panels_for(ends(1), ends(2), widest_panel*step%width)
      is_too_costly = panels > most_panels .or. steps_cost(step, it%dates - 2, panels) > most_cost
   end function is_too_costly

   pure function from_the_first_date(it, whole) result(total)
      type(claim), intent(in) :: it
      type(law), intent(in) :: whole
      real(dp) :: total(3)
      real(dp), parameter :: finer = 1.4_dp  ! gamma needs panels this much narrower than a step's
      real(dp), allocatable :: nodes(:), weights(:), values(:), own_nodes(:)
      type(law) :: step, start
      real(dp) :: ends(2)
      integer :: panels

      step = between_dates(it, whole)
      start = over(whole, it%first)
      if (start%width >= finer*step%width) then
         call value_on_the_grid(it, whole, it%dates - 2, nodes, weights, values)
      else
         ! The first date is near, and may be only a moment away, so it has nodes of its own.
         ends = reached(whole, it%first)
         ends = [max(ends(1), it%floor), min(ends(2), it%ceiling)]
         panels = panels_for(ends(1), ends(2), widest_panel/finer*min(start%width, step%width))
         own_nodes = nodes_of(ends(1), ends(2), panels)
         if (it%dates == 2) then
            values = before_the_expiry(it, step, own_nodes)
         else
            call value_on_the_grid(it, whole, it%dates - 3, nodes, weights, values)
            values = one_step_to(own_nodes, step, nodes, weights*values) + cost_of_waiting(it, step)
         end if
         nodes = own_nodes
         weights = weights_of(ends(1), ends(2), panels)
      end if

      nodes = (nodes - start%mean)/start%width
      values = exp_of(-start%discounting)/start%width*weights*values*bell(nodes)
      total = [sum(values), sum(values*nodes)/start%width, &
         sum(values*(nodes**2 - 1))/start%width**2]
   end function from_the_first_date

   ! On the date that is `steps` before the last but one.
   pure subroutine value_on_the_grid(it, whole, steps, nodes, weights, values)
      type(claim), intent(in) :: it
      type(law), intent(in) :: whole
      integer, value :: steps
      real(dp), allocatable, intent(out) :: nodes(:), weights(:), values(:)
      type(law) :: step
      real(dp) :: ends(2)
      integer :: panels

      step = between_dates(it, whole)
      ends = grid_ends(it, whole)
      panels = panels_for(ends(1), ends(2), widest_panel*step%width)
      nodes = nodes_of(ends(1), ends(2), panels)
      weights = weights_of(ends(1), ends(2), panels)
      values = before_the_expiry(it, step, nodes)
      if (panels == 0) return
      call step_back(step, (ends(2) - ends(1))/panels, cost_of_waiting(it, step), steps, panels, &
         values)
   end subroutine value_on_the_grid

   ! A survivor gets what a hit pays one date later at the soonest, and so loses its interest.
   pure real(dp) function cost_of_waiting(it, step)
      type(claim), intent(in) :: it
      type(law), intent(in) :: step

      cost_of_waiting = it%at_hit*exp_less_one(-step%discounting)
   end function cost_of_waiting

   ! On the last date but one.
   pure function before_the_expiry(it, step, nodes) result(values)
      type(claim), intent(in) :: it
      type(law), intent(in) :: step
      real(dp), intent(in) :: nodes(:)
      real(dp) :: values(size(nodes)), paid(3)
      integer :: i

      do i = 1, size(nodes)
         paid = paid_within(it, law(step%mean + nodes(i), step%width, step%discounting))
         values(i) = paid(1)
      end do
      values = exp_of(-step%discounting)*values + cost_of_waiting(it, step)
   end function before_the_expiry

   ! The discounted mean, from each of the `starts`, of these weighted values on the next date.
   pure function one_step_to(starts, step, nodes, weighted) result(values)
      real(dp), intent(in) :: starts(:), nodes(:), weighted(:)
      type(law), intent(in) :: step
      real(dp) :: values(size(starts))
      integer :: j

      values = 0
      if (size(starts) == 0) return
      do j = 1, size(nodes)
         if (nodes(j) < starts(1) + step%mean - reach*step%width) cycle
         if (nodes(j) > starts(size(starts)) + step%mean + (reach + step%width)*step%width) exit
         values = values + weighted(j)*bell((nodes(j) - step%mean - starts)/step%width)
      end do
      values = exp_of(-step%discounting)/step%width*values
   end function one_step_to
end module s30_corridor_dated
