! Between C pointers and integers. TRANSFER would do it, but flang's allocates memory at every call.

recursive integer(c_intptr_t) function as_integer(pointer)
  type(c_ptr), intent(in) :: pointer
  type(c_ptr), target :: from
  integer(c_intptr_t), target :: to
  type(c_ptr) :: ignored
  from = pointer
  ignored = memmove(c_loc(to), c_loc(from), c_sizeof(to))
  as_integer = to
end function

recursive type(c_ptr) function as_pointer(address)
  integer(c_intptr_t), intent(in) :: address
  integer(c_intptr_t), target :: from
  type(c_ptr), target :: to
  type(c_ptr) :: ignored
  from = address
  ignored = memmove(c_loc(to), c_loc(from), c_sizeof(from))
  as_pointer = to
end function
