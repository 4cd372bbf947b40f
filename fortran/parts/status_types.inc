! Declarations for status.inc.

public :: remap_text

integer, parameter :: message_length = 512

!> A C handle, and where its one owner lives. A copy of the owner, however it was made, lives elsewhere,
!> and so knows that it must neither use nor free the handle.
type :: owned_pointer
  type(c_ptr) :: pointer = c_null_ptr, home = c_null_ptr
end type
