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
   use s30_doubles, only: density, exp_less_one, exp_of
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
      type(claim) :: option
      real(dp) :: ends(2)

      option = given
      call drop_safe_dates(option, whole)
      total = [option%at_hit*exp_of(-whole%discounting*option%first), 0.0_dp, 0.0_dp]
      ends = reached(whole, option%first)
      if (ends(2) <= option%floor .or. ends(1) >= option%ceiling) return  ! the first date is a hit

      gave_up = gave_up .or. is_too_costly(option, whole)
      if (gave_up) return
      option%cash = option%cash - option%at_hit
      if (option%dates > 1) then
         total = total + from_the_first_date(option, whole)
      else
         total = exp_of(-whole%discounting)*(paid_within(option, whole) &
            + [option%at_hit, 0.0_dp, 0.0_dp])
      end if
   end subroutine price_on_dates

   pure type(law) function between_dates(option, whole)
      type(claim), intent(in) :: option
      type(law), intent(in) :: whole

      between_dates = over(whole, (1 - option%first)/(option%dates - 1))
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
   pure subroutine drop_safe_dates(option, whole)
      type(claim), intent(inout) :: option
      type(law), intent(in) :: whole
      real(dp) :: gap, ends(2)

      if (option%first >= 1) option%dates = 1
      gap = (1 - option%first)/max(option%dates - 1, 1)
      do while (option%dates > 1)
         ends = reached(whole, option%first)
         if (ends(1) <= option%floor .or. ends(2) >= option%ceiling) return
         option%dates = option%dates - 1
         option%first = 1 - (option%dates - 1)*gap
      end do
      option%first = 1
   end subroutine drop_safe_dates

   ! Where a survivor can be, on any date.
   pure function grid_ends(option, whole) result(ends)
      type(claim), intent(in) :: option
      type(law), intent(in) :: whole
      real(dp) :: ends(2)

      associate (m => whole%mean, v => whole%width)
         ends(1) = max(option%floor, min(m*option%first, m) - certain*v)
         ends(2) = min(option%ceiling, max((m + v*v)*option%first, m + v*v) + certain*v)
      end associate
   end function grid_ends

   pure logical function is_too_costly(option, whole)
      type(claim), intent(in) :: option
      type(law), intent(in) :: whole
      type(law) :: step
      real(dp) :: ends(2)
      integer :: panels

      is_too_costly = .false.
      if (option%dates == 1) return
      step = between_dates(option, whole)
      ends = grid_ends(option, whole)
      panels = panels_for(ends(1), ends(2), widest_panel*step%width)
      is_too_costly = panels > most_panels &
         .or. steps_cost(step, option%dates - 2, panels) > most_cost
   end function is_too_costly

   pure function from_the_first_date(option, whole) result(total)
      type(claim), intent(in) :: option
      type(law), intent(in) :: whole
      real(dp) :: total(3)
      real(dp), parameter :: finer = 1.4_dp  ! gamma needs panels this much narrower than a step's
      real(dp), allocatable :: nodes(:), weights(:), values(:), own_nodes(:)
      type(law) :: step, start
      real(dp) :: ends(2)
      integer :: panels

      step = between_dates(option, whole)
      start = over(whole, option%first)
      if (start%width >= finer*step%width) then
         call value_on_the_grid(option, whole, option%dates - 2, nodes, weights, values)
      else
         ! The first date is near, and may be only a moment away, so it has nodes of its own.
         ends = reached(whole, option%first)
         ends = [max(ends(1), option%floor), min(ends(2), option%ceiling)]
         panels = panels_for(ends(1), ends(2), widest_panel/finer*min(start%width, step%width))
         own_nodes = nodes_of(ends(1), ends(2), panels)
         if (option%dates == 2) then
            values = before_the_expiry(option, step, own_nodes)
         else
            call value_on_the_grid(option, whole, option%dates - 3, nodes, weights, values)
            values = one_step_to(own_nodes, step, nodes, weights*values) &
               + cost_of_waiting(option, step)
         end if
         nodes = own_nodes
         weights = weights_of(ends(1), ends(2), panels)
      end if

      nodes = (nodes - start%mean)/start%width
      values = exp_of(-start%discounting)/start%width*weights*values*density(nodes)
      total = [sum(values), sum(values*nodes)/start%width, &
         sum(values*(nodes**2 - 1))/start%width**2]
   end function from_the_first_date

   ! A survivor's value on the last date before the expiry, carried back by `steps` more dates.
   pure subroutine value_on_the_grid(option, whole, steps, nodes, weights, values)
      type(claim), intent(in) :: option
      type(law), intent(in) :: whole
      integer, value :: steps
      real(dp), allocatable, intent(out) :: nodes(:), weights(:), values(:)
      type(law) :: step
      real(dp) :: ends(2)
      integer :: panels

      step = between_dates(option, whole)
      ends = grid_ends(option, whole)
      panels = panels_for(ends(1), ends(2), widest_panel*step%width)
      nodes = nodes_of(ends(1), ends(2), panels)
      weights = weights_of(ends(1), ends(2), panels)
      values = before_the_expiry(option, step, nodes)
      if (panels == 0) return
      call step_back(step, (ends(2) - ends(1))/panels, cost_of_waiting(option, step), steps, &
         panels, values)
   end subroutine value_on_the_grid

   ! A survivor gets what a hit pays one date later at the soonest, and so loses its interest.
   pure real(dp) function cost_of_waiting(option, step)
      type(claim), intent(in) :: option
      type(law), intent(in) :: step

      cost_of_waiting = option%at_hit*exp_less_one(-step%discounting)
   end function cost_of_waiting

   ! On the last date but one.
   pure function before_the_expiry(option, step, nodes) result(values)
      type(claim), intent(in) :: option
      type(law), intent(in) :: step
      real(dp), intent(in) :: nodes(:)
      real(dp) :: values(size(nodes)), paid(3)
      integer :: i

      do i = 1, size(nodes)
         paid = paid_within(option, law(step%mean + nodes(i), step%width, step%discounting))
         values(i) = paid(1)
      end do
      values = exp_of(-step%discounting)*values + cost_of_waiting(option, step)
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
         values = values + weighted(j)*density((nodes(j) - step%mean - starts)/step%width)
      end do
      values = exp_of(-step%discounting)/step%width*values
   end function one_step_to
end module s30_corridor_dated
