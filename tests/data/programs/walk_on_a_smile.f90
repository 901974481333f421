! Walks a down-and-out call on a spot of 1, when S + 1 is lognormal. Its volatility is then skewed.
! It reads the strike, the level, the whole variance and the number of dates, or 0 for a continuous
! watch. It prints the price, delta and gamma.
program walk_on_a_smile
   use s30_corridor, only: claim
   use s30_kinds, only: dp
   use s30_walk, only: walk_back
   use s30_walk_plan, only: plan_for
   use s30_walk_stages, only: smile, stage
   implicit none
   type(claim) :: option
   type(smile) :: shape
   type(stage), allocatable :: stages(:)
   real(dp) :: strike, level, variance, total(3, 1)
   integer :: dates, k

   read (*, *) strike, level, variance, dates
   option = claim(side=1, log_strike=log(strike), asset=1, amount=-strike, floor=log(level))
   shape%places = [(k/4000.0_dp, k=-8000, 12000)]
   shape%origins = [0, 0]
   ! The second slice has four times the ratios, and its stages a quarter of the variance.
   shape%ratios = reshape([(1 + exp(-shape%places))**2, 4*(1 + exp(-shape%places))**2], &
      [size(shape%places), 2])
   allocate (stages(max(dates, 2)))
   stages = stage(variance=variance/size(stages), is_watched=dates == 0, ends_watched=.true.)
   stages(2::2)%slice = 2
   stages(2::2)%variance = stages(2::2)%variance/4
   total = walk_back(option, stages, shape, plan_for(option, stages, shape, [0.0_dp]), [0.0_dp])
   print *, total(:2, 1), total(3, 1) - total(2, 1)
end program walk_on_a_smile
