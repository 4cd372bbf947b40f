! Declarations for addresses.inc, and the two functions of the C library that the module uses.

interface
  type(c_ptr) function memmove(to, from, count) bind(c)
    import
    type(c_ptr), value :: to, from
    integer(c_size_t), value :: count
  end function

  subroutine bzero(first, count) bind(c)
    import
    type(c_ptr), value :: first
    integer(c_size_t), value :: count
  end subroutine
end interface
