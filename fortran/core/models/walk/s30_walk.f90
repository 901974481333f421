! A claim of s30_corridor, walked back from its expiry through the stages of s30_walk_stages.
! Between events its value V obeys the Black-Scholes equation, whose volatility may depend on the
! spot:
!
!    dV + (sigma**2 (V'' - V')/2 + (r - q) V' - r V) dt = 0,    where ' is by y = ln S.
!
!    s30_walk_plan     lays cells as s30_walk_roughness allows, and counts each stage's steps
!    s30_cells         holds a polynomial on each cell, and projects any function onto those
!    s30_walk_steps    takes a step of any length, as a rational function of the equation's matrix
!
! A watch on a date sets whole cells to what a hit pays. A continuous watch holds their nodes still.
! The payoff and each dividend are projected, with Gauss's rule split at every kink and jump.
!
! A call's value grows as S does, and the errors of its highest cells would swamp those near the
! spot. So we hold U = V/g, where g is 1 + S for a call, and otherwise 1. With p = g'/g, that adds
! sigma**2 p to the drift, and takes (r - q) p off the rate.
!
! Source of the cells: Patera's spectral elements, "A spectral element method for fluid dynamics"
! (1984). Of the step: Gallopoulos and Saad, "Efficient solution of parabolic equations by Krylov
! approximation methods" (1992).
module s30_walk
   use s30_cells, only: add_stretch, degree, places_of, points, points_between, &
      second_derivatives, slopes, value_at, values_in
   use s30_corridor, only: claim, far
   use s30_doubles, only: exp_of, log_of
   use s30_kinds, only: dp
   use s30_walk_plan, only: plan
   use s30_walk_stages, only: ratio_at, smile, stage
   use s30_walk_steps, only: by_pole, factorise, take_step
   implicit none
   private
   public :: walk_back

   ! The cells, and at each node its y, its g and whether a watch there is a hit.
   type :: mesh
      integer :: cells
      real(dp) :: upside  ! g is 1 + upside S
      real(dp), allocatable :: edges(:), halves(:), places(:, :), scales(:, :)
      logical, allocatable :: is_hit(:, :)
   end type mesh

   ! The factors of one step. The last two are kept, which serve for a weekday and a weekend.
   type :: factors
      type(stage) :: step = stage(slice=0)
      type(by_pole), allocatable :: lu(:, :, :)
   end type factors

contains

   ! The value with the spot at each y of `starts`, and its first two derivatives by y.
   pure function walk_back(option, stages, shape, planned, starts) result(totals)
      type(claim), intent(in) :: option
      type(stage), intent(in) :: stages(:)
      type(smile), intent(in) :: shape
      type(plan), intent(in) :: planned
      real(dp), intent(in) :: starts(:)
      real(dp) :: totals(3, size(starts)), if_empty
      type(mesh) :: grid
      type(factors) :: kept(2)
      type(stage) :: step
      real(dp), allocatable :: values(:, :)
      type(by_pole), allocatable :: solved(:, :)
      integer :: k, c, latest, taken

      grid = mesh_of(option, planned%edges, planned%levels)
      allocate (values(0:degree, grid%cells), solved(0:degree, grid%cells))
      call set_payoff(option, grid, values)
      if_empty = option%cash + merge(option%amount, 0.0_dp, option%side < 0)
      latest = 1
      do k = size(stages), 1, -1
         associate (now => stages(k))
            if (now%ends_watched) then
               do c = 1, grid%cells
                  if (grid%is_hit(1, c)) values(:, c) = option%at_hit/grid%scales(:, c)
               end do
               if (option%floor > -far) if_empty = option%at_hit
            end if
            if (now%dividend > 0 .or. now%share_kept < 1) then
               values = before_dividend(option, now, grid, values, if_empty)
            end if
            if (now%is_watched) where (grid%is_hit) values = option%at_hit/grid%scales
            if (option%floor <= -far .or. .not. now%is_watched) then
               if_empty = if_empty*exp_of(-now%discounting)
            end if

            step = stage(now%variance/planned%steps(k), now%carry/planned%steps(k), &
               now%discounting/planned%steps(k), is_watched=now%is_watched, slice=now%slice)
            if (.not. are_alike(step, kept(latest)%step)) latest = 3 - latest
            if (.not. are_alike(step, kept(latest)%step)) then
               call prepare_step(step, shape, grid, kept(latest))
            end if
            do taken = 1, planned%steps(k)
               call take_step(grid%cells, grid%halves, kept(latest)%lu, values, solved)
            end do
         end associate
      end do
      do k = 1, size(starts)
         totals(:, k) = reading(stages(1), shape, grid, values, starts(k))
      end do
   end function walk_back

   pure type(mesh) function mesh_of(option, edges, levels) result(grid)
      type(claim), intent(in) :: option
      real(dp), intent(in) :: edges(0:), levels(2)

      grid%cells = ubound(edges, 1)
      grid%upside = merge(1, 0, option%side > 0 .and. option%asset /= 0)
      allocate (grid%edges(0:grid%cells), source=edges)
      allocate (grid%places(0:degree, grid%cells), grid%scales(0:degree, grid%cells), &
         grid%is_hit(0:degree, grid%cells))
      grid%halves = (edges(1:) - edges(:grid%cells - 1))/2
      grid%places = places_of(edges)
      grid%scales = 1
      if (grid%upside > 0) grid%scales = 1 + exp_of(grid%places)
      grid%is_hit = grid%places <= levels(1) .or. grid%places >= levels(2)
   end function mesh_of

   pure subroutine set_payoff(option, grid, values)
      type(claim), intent(in) :: option
      type(mesh), intent(in) :: grid
      real(dp), intent(out) :: values(0:degree, grid%cells)
      real(dp) :: ends(2), paying(2), spots(points)
      integer :: c

      values = option%cash/grid%scales
      if (option%side == 0) return
      do c = 1, grid%cells
         ends = grid%edges(c - 1:c)
         paying = ends
         if (option%side > 0) paying(1) = max(ends(1), option%log_strike)
         if (option%side < 0) paying(2) = min(ends(2), option%log_strike)
         if (paying(1) >= paying(2)) cycle
         spots = exp_of(points_between(paying))
         call add_stretch(ends, paying, (option%asset*spots + option%amount) &
            /(1 + grid%upside*spots), values(:, c))
      end do
   end subroutine set_payoff

   ! Going up each cell, the spot lands in turn on zero, under the cells, and in each of them.
   pure function before_dividend(option, now, grid, after, if_empty) result(before)
      type(claim), intent(in) :: option
      type(stage), intent(in) :: now
      type(mesh), intent(in) :: grid
      real(dp), intent(in) :: after(0:degree, grid%cells), if_empty
      real(dp) :: before(0:degree, grid%cells), tops(-1:grid%cells), stretch(2), if_under
      real(dp), dimension(points) :: spots, left, paid
      integer :: c, landing

      tops(-1) = log_of(max(now%dividend/now%share_kept, tiny(if_empty)))
      tops(0:) = log_of((exp_of(grid%edges) + now%dividend)/now%share_kept)
      tops(grid%cells) = far
      if_under = after(0, 1)*grid%scales(0, 1)
      if (now%ends_watched .and. grid%is_hit(0, 1)) if_under = option%at_hit
      before = 0
      landing = -1
      do c = 1, grid%cells
         stretch(2) = grid%edges(c - 1)
         do while (stretch(2) < grid%edges(c))
            do while (tops(landing) <= stretch(2))
               landing = landing + 1
            end do
            stretch = [stretch(2), min(tops(landing), grid%edges(c))]
            spots = exp_of(points_between(stretch))
            paid = merge(if_empty, if_under, landing < 0)
            if (landing > 0) then
               associate (ends => grid%edges(landing - 1:landing))
                  left = max(now%share_kept*spots - now%dividend, tiny(left))
                  paid = (1 + grid%upside*left) &
                     *values_in(ends, after(:, landing), min(max(log_of(left), ends(1)), ends(2)))
               end associate
            end if
            call add_stretch(grid%edges(c - 1:c), stretch, paid/(1 + grid%upside*spots), &
               before(:, c))
         end do
      end do
   end function before_dividend

   ! Equal gaps between listed dates differ by their rounding.
   pure logical function are_alike(a, b)
      type(stage), intent(in) :: a, b
      real(dp), parameter :: nearly = 5.0e-10_dp

      are_alike = a%slice == b%slice .and. (a%is_watched .eqv. b%is_watched) &
         .and. abs(a%variance - b%variance) <= nearly*a%variance &
         .and. abs(a%carry - b%carry) <= nearly*abs(a%carry) &
         .and. abs(a%discounting - b%discounting) <= nearly*abs(a%discounting)
   end function are_alike

   ! The two outer nodes have no gamma, and no drift from outside. One that was held still against
   ! the drift would send ripples across all the cells.
   pure subroutine prepare_step(step, shape, grid, found)
      type(stage), intent(in) :: step
      type(smile), intent(in) :: shape
      type(mesh), intent(in) :: grid
      type(factors), intent(inout) :: found
      real(dp), dimension(0:degree, grid%cells) :: diffusion, drift, decay, tilt

      diffusion = step%variance/2*shape%ratios(1, step%slice)
      if (size(shape%places) > 1) then
         diffusion = step%variance/2*ratio_at(shape, step%slice, grid%places)
      end if
      tilt = 1 - 1/grid%scales
      drift = step%carry + (2*tilt - 1)*diffusion
      decay = step%discounting - tilt*step%carry
      diffusion(0, 1) = 0
      diffusion(degree, grid%cells) = 0
      drift(0, 1) = max(step%carry, 0.0_dp)
      drift(degree, grid%cells) = min(step%carry, 0.0_dp)
      if (step%is_watched) then
         where (grid%is_hit)
            diffusion = 0
            drift = 0
            decay = 0
         end where
      end if

      found%step = step
      if (.not. allocated(found%lu)) allocate (found%lu(0:degree, 0:degree, grid%cells))
      call factorise(grid%cells, grid%halves, diffusion, drift, decay, found%lu)
   end subroutine prepare_step

   pure function reading(now, shape, grid, values, y) result(total)
      type(stage), intent(in) :: now
      type(smile), intent(in) :: shape
      type(mesh), intent(in) :: grid
      real(dp), intent(in) :: values(0:degree, grid%cells), y
      real(dp) :: total(3), scale, tilt
      real(dp), dimension(0:degree) :: first, second
      integer :: c, j

      c = 1 + count(grid%edges(1:grid%cells - 1) <= y)
      do j = 0, degree
         first(j) = sum(slopes(j, :)*(values(:, c) - values(j, c)))/grid%halves(c)
      end do
      second = second_derivatives(grid%edges, values, c)

      ! On a level that is watched, the value has a kink. It does not change with time there, so the
      ! equation gives its second derivative.
      do j = 0, degree, degree
         if (.not. (now%is_watched .and. grid%is_hit(j, c))) cycle
         tilt = 1 - 1/grid%scales(j, c)
         second(j) = (1 - 2*tilt)*first(j) &
            + ((now%discounting - tilt*now%carry)*values(j, c) - now%carry*first(j)) &
            /max(now%variance/2*ratio_at(shape, now%slice, grid%places(j, c)), 1.0e-100_dp)
      end do

      associate (ends => grid%edges(c - 1:c))
         total = [value_at(ends, values(:, c), y), value_at(ends, first, y), &
            value_at(ends, second, y)]
      end associate
      scale = 1 + grid%upside*exp_of(y)
      tilt = 1 - 1/scale
      total = scale*[total(1), total(2) + tilt*total(1), total(3) + tilt*(2*total(2) + total(1))]
   end function reading
end module s30_walk
