! Prints the sizes of teams before, during and after a rest.
program teams
   use s30_host, only: now
   use s30_kinds, only: dp, int64
   use s30_threads, only: judge_team, team_size
   implicit none
   integer(int64), parameter :: short = 30000, long = 1000000

   print *, team_size(short)
   call judge_team(1.0e-3_dp)
   call judge_team(-0.5e-3_dp)  ! which the credit covers
   print *, team_size(short)
   call judge_team(-1.5e-3_dp)  ! which leaves a loss of 1 ms, and so a rest of 30
   print *, team_size(short), team_size(long)
   now = now + 0.029_dp
   print *, team_size(short)
   now = now + 0.002_dp
   print *, team_size(short)
end program teams
