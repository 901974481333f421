! One row's way up a ladder of spots, for a solver whose one solution holds many spots.
!
! At the first rung that needs it, the solver takes the later rungs that are near enough too, and
! leaves their results here. So a result depends on its row and on the list, and on nothing else.
! Any other call is a ladder of one rung.
module s30_ladder
   use s30_kinds, only: dp
   use s30_lanes, only: is_wide
   use s30_requests, only: as_ladder, factors_of, request
   use s30_shared_layout, only: output_count
   implicit none
   private
   public :: start_rung, is_solved, solution_here, rungs_near, spots_at, keep, leave_alone

   ! What a solver finds at one spot, in units of its own choice. Only the lattice sets the flags.
   type, public :: solution
      real(dp) :: outputs(output_count) = 0
      logical :: is_exercised = .false.  ! now
      logical :: is_emptied(2) = .false.  ! by the dividends, on the lowest path and on the highest
      logical :: is_coarse = .false.  ! some grid could not have all the nodes that it needed
      real(dp) :: work = 0  ! the nodes of each time step, summed
   end type solution

   integer, parameter :: unsolved = 0, solved = 1, alone = 2

   type, public :: ladder
      real(dp) :: factor = 1  ! by which this rung's spot was moved
      integer, private :: rung = 1
      real(dp), allocatable, private :: factors(:)  ! these three are set only if rungs may share
      integer, allocatable, private :: progress(:)
      type(solution), allocatable, private :: found(:)
   end type ladder

   ! In ln S, a solution spans at most so many widths either way, and at most this. Any further rung
   ! would add more nodes than a solution of its own has.
   real(dp), parameter :: reach = 16, farthest = 1.5_dp

contains

   ! The wide build takes one rung at a time, and keeps nothing.
   impure elemental subroutine start_rung(job, steps)
      type(request), intent(in) :: job
      type(ladder), intent(inout) :: steps
      real(dp), pointer, contiguous :: factors(:)

      if (job%layout /= as_ladder) return
      factors => factors_of(job)
      steps%rung = job%rung
      steps%factor = factors(job%rung)
      if (is_wide .or. job%rung > 1) return
      if (.not. allocated(steps%factors)) then
         allocate (steps%factors, source=factors)
         allocate (steps%progress(job%rungs), steps%found(job%rungs))
      end if
      steps%progress = unsolved
   end subroutine start_rung

   pure logical function is_solved(steps)
      type(ladder), intent(in) :: steps

      is_solved = allocated(steps%progress)
      if (is_solved) is_solved = steps%progress(steps%rung) == solved
   end function is_solved

   pure type(solution) function solution_here(steps)
      type(ladder), intent(in) :: steps

      solution_here = steps%found(steps%rung)
   end function solution_here

   ! This rung, and then the later ones that may share its solution.
   pure function rungs_near(steps, width) result(rungs)
      type(ladder), intent(in) :: steps
      real(dp), intent(in) :: width
      integer, allocatable :: rungs(:)
      real(dp) :: ratio
      integer :: k

      rungs = [steps%rung]
      if (.not. allocated(steps%progress)) return
      if (steps%progress(steps%rung) == alone) return
      ratio = exp(min(reach*width, farthest))
      associate (factors => steps%factors(steps%rung:))
         rungs = pack([(k, k=steps%rung, size(steps%factors))], factors*ratio >= steps%factor &
            .and. factors <= steps%factor*ratio .and. steps%progress(steps%rung:) == unsolved)
      end associate
   end function rungs_near

   ! In units of this rung's.
   pure function spots_at(steps, rungs) result(spots)
      type(ladder), intent(in) :: steps
      integer, intent(in) :: rungs(:)
      real(dp) :: spots(size(rungs))

      spots = 1
      if (size(rungs) > 1) spots = steps%factors(rungs)/steps%factor
   end function spots_at

   pure subroutine keep(steps, rungs, found)
      type(ladder), intent(inout) :: steps
      integer, intent(in) :: rungs(:)
      type(solution), intent(in) :: found(:)

      if (size(rungs) == 1) return
      steps%progress(rungs) = solved
      steps%found(rungs) = found
   end subroutine keep

   ! These rungs are too much for one solution, so each gets its own.
   pure subroutine leave_alone(steps, rungs)
      type(ladder), intent(inout) :: steps
      integer, intent(in) :: rungs(:)

      steps%progress(rungs) = alone
   end subroutine leave_alone
end module s30_ladder
