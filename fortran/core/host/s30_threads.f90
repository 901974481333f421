! How many threads a call gets, and how work is cut up for them.
module s30_threads
   use, intrinsic :: iso_c_binding, only: c_int
   use omp_lib, only: omp_get_max_threads, omp_get_num_procs, omp_get_wtime
   use s30_host, only: cpu_quota, thread_override
   use s30_kinds, only: dp, int64
   implicit none
   private
   public :: most_threads, team_size, end_call

   ! Work is counted in grid prices without Greeks. docs/performance.md has the measurements.
   integer(int64), parameter :: least_work_per_thread = 12000

   ! Workers fall asleep soon after a call, and waking them can cost milliseconds. So they are used
   ! only once a run of calls, or a single one, holds about that much work.
   integer(int64), parameter :: least_work_to_wake = 1000000
   real(dp), parameter :: longest_pause_in_a_run = 2.0e-3_dp

   ! Each calling thread has workers of its own.
   integer(int64) :: work_in_run = 0
   real(dp) :: end_of_last_call = 0
   !$omp threadprivate(work_in_run, end_of_last_call)

contains

   integer(c_int) function most_threads() bind(c, name="s30_most_threads")
      most_threads = thread_override()
      if (most_threads /= 0) return
      most_threads = int(omp_get_max_threads(), c_int)

      ! OpenMP's default is every processor in sight, whatever share of them a container has.
      if (cpu_quota() == 0) return
      if (most_threads == omp_get_num_procs()) most_threads = min(most_threads, cpu_quota())
   end function most_threads

   ! Every call that asks for a team must finish with end_call.
   integer function team_size(work)
      integer(int64), intent(in) :: work
      ! libgomp ends the process if it cannot start a thread, so an absurd request is cut down.
      integer, parameter :: most_per_processor = 4

      team_size = 1
      if (work < 2*least_work_per_thread) return
      if (omp_get_wtime() - end_of_last_call > longest_pause_in_a_run) work_in_run = 0
      work_in_run = min(work_in_run + work, least_work_to_wake)
      if (work_in_run < least_work_to_wake) return

      team_size = int(min(int(most_threads(), int64), work/least_work_per_thread))
      if (team_size > most_per_processor) then
         team_size = min(team_size, most_per_processor*omp_get_num_procs())
      end if
   end function team_size

   subroutine end_call(work)
      integer(int64), intent(in) :: work

      if (work >= 2*least_work_per_thread) end_of_last_call = omp_get_wtime()
   end subroutine end_call
end module s30_threads
