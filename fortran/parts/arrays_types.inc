! Declarations for arrays.inc.

integer(c_int64_t), parameter :: double_bytes = c_sizeof(0.0_c_double)
integer, parameter :: max_rank = 3

!> Where the elements of a host's array are. The functions `input` and `output` make one from a TARGET.
!> It holds no c_ptr, with which flang would allocate memory to assign it.
type :: host_array
  character(24) :: name
  !> Its REMAP_ARRAY_ kind.
  integer(c_int32_t) :: kind
  logical :: is_output
  !> Along i, along j, and from one tracer to the next. The rank does not count the last; steps are in bytes.
  integer :: rank
  integer(c_int64_t) :: extent(max_rank), step(max_rank)
  integer(c_intptr_t) :: first
  !> Set by bind_arrays: the argument for C, and where in the handle's buffer a packed copy starts, or 0.
  integer(c_intptr_t) :: argument
  integer(c_int64_t) :: copy
end type

!> An absent array, which C gets as NULL.
type(host_array), parameter :: no_array = host_array(name='', kind=-1, is_output=.false., rank=0, extent=1, &
  step=0, first=0, argument=0, copy=0)
