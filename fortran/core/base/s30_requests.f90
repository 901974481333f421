! What a calling convention asks of the core. A request points at the caller's arrays and owns
! nothing. s30_core.h is the C view of these types.
module s30_requests
   use, intrinsic :: iso_c_binding, only: c_associated, c_f_pointer, c_int, c_int64_t, c_ptr
   use s30_kinds, only: dp, int64
   implicit none
   private
   public :: factors_of, outputs_wanted

   ! What a column holds. Codes are 8-bit integers from -1 up, with 0 for a missing one. A book of
   ! one row must give its codes as reals.
   integer(c_int), parameter, public :: one_real = 0, reals_by_row = 1, reals_by_column = 2, &
      codes_by_row = 3, whole_table = 4

   ! The form of an input that varies along each axis of a grid.
   integer(c_int), parameter, public :: form_along(2) = [reals_by_row, reals_by_column]

   ! The generator checks every model against these, and s30_core.h too.
   integer, parameter, public :: most_inputs = 24, most_outputs = 24

   ! A grid has a row for each strike and a column for each expiry. A book has one column. A check
   ! is a book whose rows are only judged, for a caller that must write nothing if one is bad. A
   ! ladder is a book whose rows are each priced at several spots, its rungs. Those lie stride(2)
   ! apart.
   integer(c_int), parameter, public :: as_grid = 1, as_book = 2, as_check = 3, as_ladder = 4

   type, bind(c), public :: column
      type(c_ptr) :: address
      integer(c_int) :: form
   end type column

   ! Inputs and outputs are in the order of the model's description. An output is null if it is
   ! not wanted.
   type, bind(c), public :: request
      integer(c_int) :: model, layout
      integer(c_int) :: greeks  ! 1 if any output but the first is wanted
      integer(c_int) :: cost  ! of an option, as s30_threads counts work
      integer(c_int) :: grouped_by  ! for a book, a bit for each input that s30_grouping goes by
      integer(c_int64_t) :: extent(2), stride(2)
      type(column) :: inputs(most_inputs)
      type(c_ptr) :: outputs(most_outputs)

      ! Only a ladder sets these. Each rung has a factor on the spot, and the engine sets `rung`.
      type(c_ptr) :: factors
      integer(c_int) :: rungs, rung
   end type request

   ! A refusal's rule if PYNAG_S30_ISA names no instruction set of this CPU. Nothing is priced.
   integer, parameter, public :: unknown_isa = -1

   ! The first row of a book that breaks one of its model's rules. The rule is 0 if none does.
   ! On a ladder, `row` counts through each row's rungs in turn. Also how many options of any layout
   ! missed their model's tolerance.
   type, bind(c), public :: refusal
      integer(c_int64_t) :: row, rule, misses
   end type refusal

   ! A part of a request for one thread: its instruction set, the axis that fills vectors, and a
   ! range of each axis.
   type, public :: tile
      integer :: isa, along
      integer(int64) :: first(2), last(2)
      integer(int64) :: step = 1  ! between the lines that it takes of the other axis
   end type tile

   ! Consecutive options of a tile, whose results start at element `first` and lie `stride` apart.
   ! A step is 1 if each vector has inputs or terms of its own, and 0 if all share the first's.
   type, public :: run
      integer(int64) :: length = 0, first = 1, stride = 1
      integer(int64) :: last = 0  ! of its vectors, which count from 0
      integer(int64) :: input_step = 0, strike_step = 0, expiry_step = 0
      ! How many options precede the last vector, if it overlaps the one before so as to be full.
      integer(int64) :: last_start = huge(0_int64)
   end type run

contains

   function factors_of(job) result(factors)
      type(request), intent(in) :: job
      real(dp), pointer, contiguous :: factors(:)

      call c_f_pointer(job%factors, factors, [job%rungs])
   end function factors_of

   ! Of the first so many.
   pure function outputs_wanted(job, count) result(wanted)
      type(request), intent(in) :: job
      integer, value :: count
      logical :: wanted(count)
      integer :: k

      wanted = [(c_associated(job%outputs(k)), k=1, count)]
   end function outputs_wanted
end module s30_requests
