! How many threads a call gets.
module s30_threads
   use, intrinsic :: iso_c_binding, only: c_int
   use omp_lib, only: omp_get_max_threads, omp_get_num_procs
   use s30_host, only: cpu_quota, seconds, thread_override
   use s30_kinds, only: dp, int64
   implicit none
   private
   public :: most_threads, team_size, judge_team

   ! Work is counted in grid prices without Greeks.
   integer(int64), parameter :: least_work_per_thread = 12000
   integer(int64), parameter, public :: least_shared_work = 2*least_work_per_thread

   ! On a busy machine a team can wait a whole time slice for one of its workers. The time that
   ! teams save is kept as `credit`. Once a loss uses that up, short calls run on one thread for
   ! `rest_for_each_loss` times the loss. Beside a busy process, that made a run of 100 x 100 grids
   ! 1.45 times as fast. A long call lasts a time slice anyway.
   real(dp), parameter :: rest_for_each_loss = 30, most_credit = 2.0e-3_dp, longest_rest = 1
   integer(int64), parameter :: least_long_work = 1000000

   ! Each calling thread has workers of its own.
   real(dp) :: credit = 0, end_of_rest = 0
   !$omp threadprivate(credit, end_of_rest)

contains

   integer(c_int) function most_threads() bind(c, name="s30_most_threads")
      most_threads = thread_override()
      if (most_threads /= 0) return
      most_threads = int(omp_get_max_threads(), c_int)

      ! OpenMP's default is every processor in sight, whatever share of them a container has.
      if (cpu_quota() == 0) return
      if (most_threads == omp_get_num_procs()) most_threads = min(most_threads, cpu_quota())
   end function most_threads

   ! The number of threads for a call whose work is at least least_shared_work.
   integer function team_size(work)
      integer(int64), intent(in) :: work
      ! libgomp ends the process if it cannot start a thread, so an absurd request is cut down.
      integer, parameter :: most_per_processor = 4

      team_size = 1
      if (work < least_long_work) then
         if (seconds() < end_of_rest) return
      end if

      team_size = int(min(int(most_threads(), int64), work/least_work_per_thread))
      if (team_size > most_per_processor) then
         team_size = min(team_size, most_per_processor*omp_get_num_procs())
      end if
   end function team_size

   ! Takes the seconds that a team saved over one thread, which are negative for a loss.
   subroutine judge_team(saved)
      real(dp), intent(in) :: saved

      credit = min(credit + saved, most_credit)
      if (credit >= 0) return
      end_of_rest = seconds() + min(-rest_for_each_loss*credit, longest_rest)
      credit = 0
   end subroutine judge_team
end module s30_threads
