! Moving vectors between the caller's arrays and any model's kernel.
module s30_transfers
   use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer
   use s30_build, only: lanes
   use s30_kinds, only: dp, int8, int64, not_a_number
   use s30_model_layout, only: input_count, output_count, status_output
   use s30_requests, only: codes_by_row, column, request
   implicit none
   private
   public :: load_point, load_vectors, store_run, any_flagged

   ! Results wait in the cache until there are this many, and then leave one output at a time.
   integer, parameter, public :: run_length = 64, run_vectors = run_length/lanes

contains

   ! Fills every lane from one point, for the inputs that have this form.
   subroutine load_point(job, form, point, inputs)
      type(request), intent(in) :: job
      integer, value :: form
      integer(int64), value :: point
      real(dp), intent(inout) :: inputs(lanes, input_count)
      real(dp), pointer, contiguous :: reals(:)
      integer :: k

      !GCC$ unroll 16
      do k = 1, input_count
         if (job%inputs(k)%form /= form) cycle
         call c_f_pointer(job%inputs(k)%address, reals, [point])
         inputs(:, k) = reals(point)
      end do
   end subroutine load_point

   ! Loads `length` points of input k. Lanes beyond the last repeat it, so that a kernel always
   ! works on whole vectors, and an option's bits cannot depend on where it falls.
   subroutine load_vectors(source, k, first, length, inputs)
      type(column), intent(in) :: source
      integer, value :: k, length
      integer(int64), value :: first
      real(dp), intent(inout) :: inputs(lanes, input_count, (length + lanes - 1)/lanes)
      real(dp), pointer, contiguous :: reals(:)
      integer(int8), pointer, contiguous :: codes(:)
      real(dp), target :: decoded(run_length)
      integer :: v, lane

      if (source%form == codes_by_row) then
         call c_f_pointer(source%address, codes, [first + length - 1])
         decoded(:length) = codes(first:)
         where (abs(decoded(:length)) <= 0) decoded(:length) = not_a_number
         reals => decoded
         first = 1
      else
         call c_f_pointer(source%address, reals, [first + length - 1])
      end if
      do v = 1, length/lanes
         call move(reals(first + (v - 1)*lanes:), inputs(:, k, v))
      end do
      if (mod(length, lanes) == 0) return
      inputs(:, k, v) = reals(first + length - 1)
      do lane = 1, mod(length, lanes) - 1
         inputs(lane, k, v) = reals(first + (v - 1)*lanes + lane - 1)
      end do
   end subroutine load_vectors

   ! Writes `length` results of each wanted output, from its element `first` and `stride` apart.
   subroutine store_run(job, values, length, first, stride)
      type(request), intent(in) :: job
      real(dp), intent(in) :: values(lanes, output_count, run_vectors)
      integer, value :: length
      integer(int64), value :: first, stride
      real(dp), pointer, contiguous :: reals(:)
      integer :: k, v, whole, i

      whole = merge(length/lanes, 0, stride == 1)
      if (whole > 0) then
         do k = 1, job%last_output
            if (k == status_output .or. .not. c_associated(job%outputs(k))) cycle
            call c_f_pointer(job%outputs(k), reals, [first + length - 1])
            do v = 1, whole
               call move(values(:, k, v), reals(first + (v - 1)*lanes:))
            end do
         end do
      end if
      do i = whole*lanes, length - 1
         !GCC$ unroll 24
         do k = 1, output_count
            if (k > job%last_output) exit
            if (k == status_output .or. .not. c_associated(job%outputs(k))) cycle
            call c_f_pointer(job%outputs(k), reals, [first + i*stride])
            reals(first + i*stride) = values(mod(i, lanes) + 1, k, i/lanes + 1)
         end do
      end do
      if (status_output > 0) call store_statuses(job, values, length, first)
   end subroutine store_run

   subroutine store_statuses(job, values, length, first)
      type(request), intent(in) :: job
      real(dp), intent(in) :: values(lanes, output_count, run_vectors)
      integer, value :: length
      integer(int64), value :: first
      integer, parameter :: k = max(status_output, 1)
      integer, pointer, contiguous :: statuses(:)
      integer :: i

      call c_f_pointer(job%outputs(k), statuses, [first + length - 1])
      do i = 0, length - 1
         statuses(first + i) = int(values(mod(i, lanes) + 1, k, i/lanes + 1))
      end do
   end subroutine store_statuses

   pure subroutine move(from, to)
      real(dp), intent(in) :: from(lanes)
      real(dp), intent(out) :: to(lanes)

      to = from
   end subroutine move

   pure logical function any_flagged(flags, vectors)
      integer, value :: vectors
      real(dp), intent(in) :: flags(lanes, vectors)
      real(dp) :: highest(lanes)
      integer :: v

      highest = flags(:, 1)
      do v = 2, vectors
         highest = max(highest, flags(:, v))
      end do
      any_flagged = count(highest > 0) > 0
   end function any_flagged
end module s30_transfers
