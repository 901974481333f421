! A claim's life as a list of stages, and where the spot can go in them. As in s30_corridor, the
! spot is 1 today, and y is ln S.
module s30_walk_stages
   use s30_corridor, only: far
   use s30_doubles, only: exp_of, log_of
   use s30_kinds, only: dp
   implicit none
   private
   public :: no_smile, ratio_at, variances_by_slice, deviation_at, bands_of, moved
   public :: gaps_of, travel, is_between_dates, is_slight

   ! The time from one event to the next. At its end any dividend is paid, and then comes any watch.
   type, public :: stage
      real(dp) :: variance = 0, carry = 0, discounting = 0  ! the integrals of sigma**2, r - q, r
      real(dp) :: dividend = 0, share_kept = 1  ! the spot keeps this share, and then pays the cash
      logical :: is_watched = .false.  ! throughout; if so, it also ends watched
      logical :: ends_watched = .false.
      integer :: slice = 1  ! of the smile
   end type stage

   ! The time from one watch to the next, or under a continuous watch from one dividend to the next.
   type, public :: gap
      integer :: first, last  ! of its stages
      real(dp) :: variance, travel
   end type gap

   ! A volatility that depends on the spot. A stage's variance at the rising `places` in y, which
   ! count from origins(slice), is its own times ratios(:, slice). The ratios are linear between the
   ! places, and flat beyond.
   type, public :: smile
      real(dp), allocatable :: places(:), origins(:), ratios(:, :)
      real(dp) :: finest = far  ! the scale on which they vary near the spot, in the first slices
   end type smile

   ! The lowest and the highest y in a stage: at any time, and before and after any dividend.
   type, public :: band
      real(dp), dimension(2) :: during, before, after
   end type band

   ! The y of a stock that its dividends have emptied. It is under every true level, but over
   ! `-far`, which stands for none.
   real(dp), parameter, public :: emptied = -far/2

contains

   pure type(smile) function no_smile()
      no_smile = smile([0.0_dp], [0.0_dp], reshape([1.0_dp], [1, 1]))
   end function no_smile

   elemental real(dp) function ratio_at(shape, slice, y) result(ratio)
      type(smile), intent(in) :: shape
      integer, intent(in) :: slice
      real(dp), intent(in) :: y
      real(dp) :: place, share
      integer :: below, above, middle

      place = y - shape%origins(slice)
      below = 1
      above = size(shape%places)
      do while (above > below + 1)
         middle = (below + above)/2
         if (shape%places(middle) <= place) below = middle
         if (shape%places(middle) > place) above = middle
      end do
      ratio = shape%ratios(below, slice)
      if (above == below) return
      share = (place - shape%places(below))/(shape%places(above) - shape%places(below))
      ratio = ratio + (shape%ratios(above, slice) - ratio)*max(min(share, 1.0_dp), 0.0_dp)
   end function ratio_at

   pure function variances_by_slice(stages, shape) result(variances)
      type(stage), intent(in) :: stages(:)
      type(smile), intent(in) :: shape
      real(dp) :: variances(size(shape%ratios, 2))
      integer :: k

      variances = 0
      do k = 1, size(stages)
         variances(stages(k)%slice) = variances(stages(k)%slice) + stages(k)%variance
      end do
   end function variances_by_slice

   ! Of the whole life, if the spot stayed at y.
   pure real(dp) function deviation_at(y, by_slice, shape)
      real(dp), intent(in) :: y, by_slice(:)
      type(smile), intent(in) :: shape
      integer :: slice

      deviation_at = 0
      do slice = 1, size(by_slice)
         deviation_at = deviation_at + by_slice(slice)*ratio_at(shape, slice, y)
      end do
      deviation_at = sqrt(deviation_at)
   end function deviation_at

   ! The bands of the two paths that stay so many deviations down, and up. They start from the
   ! lowest and the highest of today's y. The asset's share of a payoff comes from one variance
   ! higher than the cash's. A path that has grown by G, apart from the dividends D, is at G (1 -
   ! the sum of D/G). So one that stays between those two is in the bands.
   pure function bands_of(stages, starts, deviations) result(bands)
      type(stage), intent(in) :: stages(:)
      real(dp), intent(in) :: starts(:), deviations(2)
      type(band) :: bands(size(stages))
      real(dp), parameter :: outwards(2) = [-1, 1]
      real(dp), dimension(2) :: drift, earlier, spreads, taken, kept
      real(dp) :: variance
      integer :: k

      variance = 0
      drift = [minval(starts), maxval(starts)]
      taken = 0
      kept = 0
      do k = 1, size(stages)
         earlier = drift
         drift = drift + stages(k)%carry + outwards*stages(k)%variance/2
         variance = variance + stages(k)%variance
         spreads = outwards*deviations*sqrt(variance)
         bands(k)%during = [min(earlier(1), drift(1)), max(earlier(2), drift(2))] + spreads + kept
         bands(k)%before = drift + spreads + kept
         if (stages(k)%dividend > 0) then
            taken = taken + stages(k)%dividend*exp_of(min(-drift - spreads, 600.0_dp))
            taken = min(taken, 1.0_dp)
            kept = merge(log_of(max(1 - taken, tiny(taken))), emptied, taken < 1)
         end if
         bands(k)%after = drift + spreads + kept
      end do
   end function bands_of

   ! The y of a spot that has changed by this amount. It is very low if nothing is left.
   elemental real(dp) function moved(y, amount)
      real(dp), intent(in) :: y, amount

      moved = y
      if (y < 600) moved = log_of(max(exp_of(y) + amount, tiny(y)))
   end function moved

   pure function gaps_of(stages) result(gaps)
      type(stage), intent(in) :: stages(:)
      type(gap), allocatable :: gaps(:)
      integer :: first, k, found

      allocate (gaps(size(stages)))
      first = 1
      found = 0
      do k = 1, size(stages)
         if (k < size(stages)) then
            if (.not. stages(k)%ends_watched) cycle
            if (all(stages(k:k + 1)%is_watched) .and. stages(k)%dividend == 0) cycle
         end if
         found = found + 1
         gaps(found) = gap(first, k, sum(stages(first:k)%variance), sum(travel(stages(first:k))))
         first = k + 1
      end do
      gaps = gaps(:found)
   end function gaps_of

   ! The most that the drift moves a path's y.
   elemental real(dp) function travel(period)
      type(stage), intent(in) :: period

      travel = abs(period%carry) + period%variance/2
   end function travel

   pure logical function is_between_dates(own, stages)
      type(gap), intent(in) :: own
      type(stage), intent(in) :: stages(:)

      is_between_dates = own%first > 1 .and. stages(own%last)%ends_watched &
         .and. .not. stages(own%last)%is_watched
   end function is_between_dates

   ! Such a stage may have no variance, as a weekend may. Its drift is too small to need finer
   ! cells, unless it moves the jump of one date's watch to another's.
   elemental logical function is_slight(period, width)
      type(stage), intent(in) :: period
      real(dp), intent(in) :: width

      is_slight = travel(period) <= 0.02_dp*width
   end function is_slight
end module s30_walk_stages
