! The value of a claim of s30_corridor whose life has events.
!
! The walk needs more cells and steps as the volatility falls beside the drift. But the paths then
! stay close together, and most watches are sure to find all of them inside, or all outside. So we
! first settle those. That often leaves a formula, which at zero volatility is the limit.
module s30_corridor_routes
   use s30_corridor, only: claim, far, law, paid_within
   use s30_course, only: course
   use s30_doubles, only: exp_of, log_of
   use s30_kinds, only: dp
   use s30_timeline, only: set_market, timeline
   use s30_walk, only: walk_back
   use s30_walk_plan, only: plan, plan_for
   use s30_walk_stages, only: band, bands_of, emptied, no_smile, stage
   implicit none
   private
   public :: route_for, value_by, is_walked, is_too_fine

   ! How a route ends.
   integer, parameter :: hit_now = 1, hit_on_a_date = 2, hit_on_the_way = 3, lognormal = 4, &
      linear = 5, walked = 6

   ! It is chosen once, and then serves every bump of the market. It holds for each of its `starts`,
   ! which are today's y. If there are several, none is hit now.
   type, public :: route
      private
      integer :: kind
      type(claim) :: option
      type(timeline) :: life  ! of what is not settled
      real(dp), allocatable :: starts(:)
      type(plan) :: planned
      real(dp) :: level = 0  ! that is hit on the way
   end type route

   ! The chance of moving this many deviations is 3e-14.
   real(dp), parameter :: certain(2) = 7.5_dp

contains

   pure type(route) function route_for(option, life, market, starts) result(found)
      type(claim), intent(in) :: option
      type(timeline), intent(in) :: life
      type(course), intent(in) :: market
      real(dp), intent(in) :: starts(:)
      type(band) :: bands(size(life%stages))
      real(dp) :: carry
      integer :: hit

      found%option = option
      found%life = life
      found%starts = starts
      found%kind = hit_now
      if (life%is_watched_now .and. is_outside(option, starts([1, 1]))) return

      bands = bands_of(life%stages, starts, certain)
      call drop_safe_watches(option, bands, found%life%stages)
      hit = first_certain_hit(option, bands, life%stages)
      if (hit > 0) then
         found%life = timeline(life%ends(:hit), found%life%stages(:hit), .false.)
         found%option = claim(cash=option%at_hit, at_hit=option%at_hit, floor=option%floor, &
            ceiling=option%ceiling)
         found%kind = how_it_is_hit(found%option, found%life%stages, bands(hit))
         found%level = merge(option%floor, option%ceiling, life%stages(hit)%carry < 0)
         if (found%kind /= walked) return
      else if (.not. any(found%life%stages%ends_watched)) then
         found%option%floor = -far
         found%option%ceiling = far
         found%kind = linear
         if (any(life%stages%dividend > 0) .and. is_linear(option, bands(size(bands))%after)) return
      end if

      associate (stages => found%life%stages)
         found%kind = lognormal
         if (.not. any([stages%dividend > 0, stages%is_watched, &
            stages(:size(stages) - 1)%ends_watched])) return
      end associate
      found%kind = walked
      call join_quiet_stages(market, found%life)
      block
         type(stage) :: moved(size(found%life%stages))

         call take_early_carry(found%life%stages, moved, carry)
         found%planned = plan_for(found%option, moved, no_smile(), starts + carry)
      end block
   end function route_for

   pure logical function is_outside(option, ends)
      type(claim), intent(in) :: option
      real(dp), intent(in) :: ends(2)

      is_outside = ends(2) <= option%floor .or. ends(1) >= option%ceiling
   end function is_outside

   pure logical function is_inside(option, ends)
      type(claim), intent(in) :: option
      real(dp), intent(in) :: ends(2)

      is_inside = ends(1) > option%floor .and. ends(2) < option%ceiling
   end function is_inside

   pure subroutine drop_safe_watches(option, bands, stages)
      type(claim), intent(in) :: option
      type(band), intent(in) :: bands(:)
      type(stage), intent(inout) :: stages(:)
      logical :: next_is_watched
      integer :: k

      next_is_watched = .false.
      do k = size(stages), 1, -1
         associate (now => stages(k))
            now%is_watched = now%is_watched .and. .not. is_inside(option, bands(k)%during)
            now%ends_watched = now%is_watched .or. next_is_watched &
               .or. (now%ends_watched .and. .not. is_inside(option, bands(k)%after))
            next_is_watched = now%is_watched
         end associate
      end do
   end subroutine drop_safe_watches

   ! The stage by whose end every path has hit, or 0.
   pure integer function first_certain_hit(option, bands, stages) result(k)
      type(claim), intent(in) :: option
      type(band), intent(in) :: bands(:)
      type(stage), intent(in) :: stages(:)

      do k = 1, size(stages)
         if (stages(k)%ends_watched .and. is_outside(option, bands(k)%after)) return
         if (stages(k)%is_watched .and. is_outside(option, bands(k)%before)) return
      end do
      k = 0
   end function first_certain_hit

   ! A continuous watch sees each path hit at a time of its own. Those are as good as one time if
   ! the interest on their spread is under 1e-4, since the error is its square.
   pure integer function how_it_is_hit(option, stages, last) result(kind)
      type(claim), intent(in) :: option
      type(stage), intent(in) :: stages(:)
      type(band), intent(in) :: last

      kind = hit_on_a_date
      associate (n => size(stages), now => stages(size(stages)))
         if (option%at_hit == 0) return
         if (.not. any([stages(:n - 1)%ends_watched, now%is_watched])) return
         kind = walked
         if (.not. now%is_watched .or. any(stages(:n - 1)%is_watched)) return
         if (count(stages%ends_watched) > 2 .or. .not. is_outside(option, last%before)) return
         if ((last%before(2) - last%before(1))*(abs(now%carry) + abs(now%discounting)) &
            < 1.0e-4_dp*sum(certain)*abs(now%carry)) kind = hit_on_the_way
      end associate
   end function how_it_is_hit

   ! Whether every path ends on one side of the strike, and the stock is emptied on all or on none.
   pure logical function is_linear(option, ends)
      type(claim), intent(in) :: option
      real(dp), intent(in) :: ends(2)

      is_linear = option%side == 0 .or. ((ends(1) > option%log_strike &
         .or. ends(2) <= option%log_strike) .and. (ends(1) > emptied/2 .or. ends(2) < emptied/2))
   end function is_linear

   ! A stage that now ends with no event becomes part of the next.
   pure subroutine join_quiet_stages(market, life)
      type(course), intent(in) :: market
      type(timeline), intent(inout) :: life
      logical :: is_kept(size(life%stages))

      is_kept = life%stages%ends_watched .or. life%stages%dividend > 0
      is_kept(size(is_kept)) = .true.
      if (all(is_kept)) return
      life%ends = pack(life%ends, is_kept)
      life%stages = pack(life%stages, is_kept)
      call set_market(market, [0.0_dp, 0.0_dp, 0.0_dp], life)
   end subroutine join_quiet_stages

   ! Until the first watch, the carry only scales the spot and the dividends. So the walk may
   ! start from the forward, and need take no steps to follow that `carry`.
   pure subroutine take_early_carry(stages, moved, carry)
      type(stage), intent(in) :: stages(:)
      type(stage), intent(out) :: moved(size(stages))
      real(dp), intent(out) :: carry
      integer :: last, k

      moved = stages
      carry = 0
      if (stages(1)%is_watched) return
      last = findloc(stages%ends_watched, .true., dim=1)
      do k = merge(last, size(stages), last > 0), 1, -1
         if (stages(k)%dividend > 0) moved(k)%dividend = stages(k)%dividend*exp_of(carry)
         carry = carry + stages(k)%carry
         moved(k)%carry = 0
      end do
   end subroutine take_early_carry

   elemental logical function is_walked(way)
      type(route), intent(in) :: way

      is_walked = way%kind == walked
   end function is_walked

   elemental logical function is_too_fine(way)
      type(route), intent(in) :: way

      is_too_fine = way%planned%is_too_fine
   end function is_too_fine

   ! At each start, the value and its first two derivatives by ln S, on the market with this shift.
   pure subroutine value_by(way, market, shift, totals)
      type(route), intent(inout) :: way
      type(course), intent(in) :: market
      real(dp), intent(in) :: shift(3)
      real(dp), intent(out) :: totals(:, :)
      type(stage) :: moved(size(way%life%stages))
      real(dp) :: carry
      integer :: k

      call set_market(market, shift, way%life)
      if (way%kind == walked) then
         call take_early_carry(way%life%stages, moved, carry)
         totals = walk_back(way%option, moved, no_smile(), way%planned, way%starts + carry)
      else
         do k = 1, size(way%starts)
            totals(:, k) = by_formula(way, way%starts(k))
         end do
      end if
   end subroutine value_by

   pure function by_formula(way, start) result(total)
      type(route), intent(in) :: way
      real(dp), intent(in) :: start
      real(dp) :: total(3), discount

      associate (option => way%option, stages => way%life%stages)
         discount = exp_of(-sum(stages%discounting))
         select case (way%kind)
         case (hit_now)
            total = [option%at_hit, 0.0_dp, 0.0_dp]
         case (hit_on_a_date)
            total = [option%at_hit*discount, 0.0_dp, 0.0_dp]
         case (hit_on_the_way)
            total = option%at_hit*discount*gain_from_an_early_hit(way%level, start, stages)
         case (lognormal)
            total = discount*paid_if_watched_at_expiry(option, start, stages)
         case default
            total = discount*paid_on_the_forward(option, start, stages)
         end select
      end associate
   end function by_formula

   pure function paid_if_watched_at_expiry(option, start, stages) result(total)
      type(claim), intent(in) :: option
      real(dp), intent(in) :: start
      type(stage), intent(in) :: stages(:)
      real(dp) :: total(3)
      type(claim) :: beyond_a_hit

      beyond_a_hit = option
      beyond_a_hit%cash = option%cash - option%at_hit
      total = [option%at_hit, 0.0_dp, 0.0_dp] + paid_within(beyond_a_hit, &
         law(start + sum(stages%carry - stages%variance/2), sqrt(sum(stages%variance)), 0))
   end function paid_if_watched_at_expiry

   ! The share of today's spot that the dividends of these stages leave.
   pure real(dp) function remains(start, stages)
      real(dp), intent(in) :: start
      type(stage), intent(in) :: stages(:)
      real(dp) :: y
      integer :: k

      remains = 1
      y = start
      do k = 1, size(stages)
         y = y + stages(k)%carry
         if (stages(k)%dividend > 0) remains = remains - stages(k)%dividend*exp_of(-y)
      end do
   end function remains

   pure function paid_on_the_forward(option, start, stages) result(total)
      type(claim), intent(in) :: option
      real(dp), intent(in) :: start
      type(stage), intent(in) :: stages(:)
      real(dp) :: total(3), left, grown, y

      left = remains(start, stages)
      y = start + sum(stages%carry)
      grown = merge(exp_of(y), 0.0_dp, left > 0)
      y = merge(log_of(max(left, tiny(left))) + y, emptied, left > 0)
      total = [option%cash, 0.0_dp, 0.0_dp]
      if (option%side == 0 .or. (option%side > 0 .neqv. y > option%log_strike)) return
      total = total + option%asset*grown*[left, 1.0_dp, 1.0_dp] + [option%amount, 0.0_dp, 0.0_dp]
   end function paid_on_the_forward

   ! The forward passes the level within the last stage. A payment then is worth more than one at
   ! that stage's end, by a power of how far the forward has overshot by its end.
   pure function gain_from_an_early_hit(level, start, stages) result(total)
      real(dp), intent(in) :: level, start
      type(stage), intent(in) :: stages(:)
      real(dp) :: total(3), left, power

      left = remains(start, stages(:size(stages) - 1))
      power = stages(size(stages))%discounting/stages(size(stages))%carry
      total = exp_of(power*(start + log_of(left) + sum(stages%carry) - level)) &
         *[1.0_dp, power/left, power*(power - 1 + left)/left**2]
   end function gain_from_an_early_hit
end module s30_corridor_routes
