! Declarations for ownership.inc.

!> A C handle, the buffers that go with it, and the proof that this object owns them.
type :: owned_pointer
  type(c_ptr) :: pointer = c_null_ptr
  !> For the addresses of tracers, for arrays that must be packed, and for counts as C takes them. They only
  !> grow. They are not allocatable, since gfortran would free them when it copies a section back.
  type(c_ptr), pointer, contiguous :: addresses(:) => null()
  real(c_double), pointer, contiguous :: packed(:) => null()
  integer(c_int64_t), pointer, contiguous :: counts(:) => null()
  !> From remap_ticket_issue. It is valid for as long as the C handle lives.
  integer(c_int64_t) :: ticket = 0
  !> The address of the owner's anchor.
  integer(c_intptr_t) :: home = 0
  !> It holds 0, or its own address if it is pinned.
  integer(c_intptr_t), allocatable :: anchor
contains
  final :: spare_anchor
end type

!> It frees the old handle where the compiler does not finalise it. If it were elemental, `a = [a, b]` would not
!> lengthen an array of handles; if it were bound to the types, gfortran would not lengthen one of host objects.
public :: assignment(=)
interface assignment(=)
  module procedure assign_handle, box_assign, soroban_assign
end interface
