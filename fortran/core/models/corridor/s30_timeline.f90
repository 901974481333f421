! The events of a claim's life, in order: its watches, its dividends and its expiry. Times are
! shares of the expiry. Those that differ only by rounding are one time, at which a dividend comes
! first.
module s30_timeline
   use s30_course, only: built_up_by, course, variance
   use s30_kinds, only: dp
   use s30_lattice_contract, only: dividend, same_time
   use s30_one_row, only: carry, discounting
   use s30_walk_stages, only: stage
   implicit none
   private
   public :: timeline_of, set_market, cut_at

   ! A continuous watch lasts from the first of its two dates to the second.
   type, public :: watch
      real(dp), allocatable :: dates(:)  ! rising; there may be none
      logical :: is_continuous = .false.
   end type watch

   type, public :: timeline
      real(dp), allocatable :: ends(:)  ! of the stages
      type(stage), allocatable :: stages(:)
      logical :: is_watched_now
   end type timeline

contains

   ! With no smile, only the market's totals matter between two events, unless the watch is
   ! continuous. So only then is a knot an event.
   pure type(timeline) function timeline_of(watched, dividends, market) result(life)
      type(watch), intent(in) :: watched
      type(dividend), intent(in) :: dividends(:)
      type(course), intent(in) :: market
      real(dp), allocatable :: dates(:)
      real(dp) :: time, latest
      integer :: seen, paid, k

      allocate (dates(0))
      if (allocated(watched%dates)) dates = watched%dates
      if (watched%is_continuous) dates = [dates(1), &
         pack(market%times, dates(1) < market%times .and. market%times < dates(2)), dates(2)]
      seen = count(dates <= 0)
      life%is_watched_now = seen > 0
      allocate (life%ends(size(dates) + size(dividends) + 1))
      allocate (life%stages(size(life%ends)))

      paid = 0
      do k = 1, size(life%ends)
         time = 1
         if (seen < size(dates)) time = dates(seen + 1)
         if (paid < size(dividends)) time = min(time, dividends(paid + 1)%time)
         latest = time/(1 - same_time)
         life%ends(k) = merge(1.0_dp, time, latest >= 1)
         associate (now => life%stages(k))
            now%is_watched = watched%is_continuous .and. seen > 0 .and. seen < size(dates)
            now%ends_watched = now%is_watched
            do while (seen < size(dates))
               if (dates(seen + 1) > latest) exit
               seen = seen + 1
               now%ends_watched = .true.
            end do
            do while (paid < size(dividends))
               if (dividends(paid + 1)%time > latest) exit
               paid = paid + 1
               now%dividend = now%dividend + dividends(paid)%amount
            end do
         end associate
         if (latest >= 1) exit
      end do
      life%ends = life%ends(:k)
      life%stages = life%stages(:k)
      call set_market(market, [0.0_dp, 0.0_dp, 0.0_dp], life)
   end function timeline_of

   ! `shift` is as for built_up_by.
   pure subroutine set_market(market, shift, life)
      type(course), intent(in) :: market
      real(dp), intent(in) :: shift(3)
      type(timeline), intent(inout) :: life
      real(dp) :: totals(3, 0:size(life%ends))

      totals(:, 0) = 0
      totals(:, 1:) = built_up_by(market, life%ends, shift)
      associate (later => totals(:, 1:), earlier => totals(:, :size(life%ends) - 1))
         life%stages%variance = max(later(variance, :) - earlier(variance, :), 0.0_dp)
         life%stages%carry = later(carry, :) - earlier(carry, :)
         life%stages%discounting = later(discounting, :) - earlier(discounting, :)
      end associate
   end subroutine set_market

   ! The same events, with no stage across the end of a smile's slice. The stages have no market
   ! yet.
   pure type(timeline) function cut_at(slice_ends, whole) result(life)
      real(dp), intent(in) :: slice_ends(:)
      type(timeline), intent(in) :: whole
      real(dp) :: ends(size(slice_ends) + size(whole%ends))
      type(stage) :: stages(size(ends))
      integer :: slice, k, found

      slice = 1
      found = 0
      do k = 1, size(whole%ends)
         associate (now => whole%stages(k))
            do while (slice < size(slice_ends) &
               .and. slice_ends(slice) < (1 - same_time)*whole%ends(k))
               found = found + 1
               ends(found) = slice_ends(slice)
               stages(found) = stage(is_watched=now%is_watched, ends_watched=now%is_watched, &
                  slice=slice)
               slice = slice + 1
            end do
            found = found + 1
            ends(found) = whole%ends(k)
            stages(found) = now
            stages(found)%slice = slice
         end associate
         if ((1 - same_time)*slice_ends(slice) <= whole%ends(k)) then
            slice = min(slice + 1, size(slice_ends))
         end if
      end do
      life = timeline(ends(:found), stages(:found), whole%is_watched_now)
   end function cut_at
end module s30_timeline
