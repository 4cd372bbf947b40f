! Declarations for arrays.inc.

integer(c_int64_t), parameter :: double_bytes = c_sizeof(0.0_c_double)

!> Where the elements of a host's array are. The default value stands for an absent one.
type :: host_array
  character(24) :: name = ''
  !> Its REMAP_ARRAY_ kind.
  integer(c_int32_t) :: kind = -1
  logical :: is_written = .false.
  !> Along i, along j, and from one tracer to the next. The rank does not count the last; steps are in bytes.
  integer :: rank = 0
  integer(c_int64_t) :: extent(3) = 1, step(3) = 0
  integer(c_intptr_t) :: first = 0
  !> Set by `lend`: the argument for C, and where in the handle's room a packed copy starts, if there is one.
  type(c_ptr) :: at = c_null_ptr
  integer(c_int64_t) :: copy = 0
end type

!> reads(name, array, kind) describes an input, which must be a TARGET. Tracers take an optional `dim` too.
interface reads
  module procedure reads_1, reads_2, reads_3
end interface
