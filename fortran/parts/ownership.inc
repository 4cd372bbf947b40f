! Which Fortran object may use and free a C handle. Fortran duplicates objects unannounced, in two ways:
!
!   moved    A function's result, or the temporary for blocks%remap. Allocatable components stay where they
!            are, so the anchor is still at `home`, and the object is still the owner.
!   copied   source=, an array constructor, or firstprivate. The copy gets an anchor of its own, which is
!            not at `home`. So the copy is empty.
!
! Once the owner is freed, the anchor of a later copy may be given that very address. By then the ticket has
! been cancelled, so that copy is empty too.

recursive logical function owns(owner)
  type(owned_pointer), intent(in) :: owner
  owns = .false.
  if (.not. allocated(owner%anchor)) return
  if (anchor_address(owner) == owner%home) then
    owns = remap_ticket_is_valid(owner%ticket) == 1
  else
    call pin(anchor_address(owner))
  end if
end function

recursive integer(c_intptr_t) function anchor_address(owner)
  type(owned_pointer), intent(in), target :: owner
  anchor_address = as_integer(c_loc(owner%anchor))
end function

!> Whether a call may go on. If not, it has been ended.
recursive logical function usable(owner, stat, errmsg)
  type(owned_pointer), intent(in) :: owner
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  usable = owns(owner)
  if (.not. usable) call refuse(REMAP_ERROR_OUT_OF_ORDER, &
    'the handle is empty: call create first (a copy of a handle is empty too)', stat, errmsg)
end function

!> Ends a create, in which C has given `status` and perhaps the handle `made`. Returns whether the owner now
!> has that in the place of its old one. If not, `made` is freed and the owner is as it was.
recursive logical function adopted(owner, status, made, free_handle, stat, errmsg)
  type(owned_pointer), intent(inout) :: owner
  integer(c_int32_t), intent(in) :: status
  type(c_ptr), intent(in) :: made
  procedure(remap_destroy) :: free_handle
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int64_t) :: ticket
  integer :: failure

  adopted = .false.
  call report(status, stat, errmsg)
  if (status == REMAP_OK) then
    failure = 0
    if (.not. allocated(owner%anchor)) then
      allocate (owner%anchor, source=0_c_intptr_t, stat=failure)
      if (failure == 0) owner%home = anchor_address(owner)
    end if
    if (failure == 0) adopted = remap_ticket_issue(ticket) == REMAP_OK
    if (.not. adopted) call refuse(REMAP_ERROR_OUT_OF_MEMORY, 'out of memory for the handle', stat, errmsg)
  end if
  if (.not. adopted) then
    call free_handle(made)
    return
  end if

  call make_empty(owner, free_handle)
  owner%pointer = made
  owner%ticket = ticket
  owner%home = anchor_address(owner)
end function

!> Frees the C handle if this is its owner, and leaves the object empty.
recursive subroutine release(owner, free_handle)
  type(owned_pointer), intent(inout) :: owner
  procedure(remap_destroy) :: free_handle
  call make_empty(owner, free_handle)
  if (.not. allocated(owner%anchor)) return
  if (owner%anchor /= anchor_address(owner)) deallocate (owner%anchor)
end subroutine

!> `release`, for an object that is being finalised.
recursive subroutine release_for_good(owner, free_handle)
  type(owned_pointer), intent(inout) :: owner
  procedure(remap_destroy) :: free_handle
  call make_empty(owner, free_handle)
  if (allocated(owner%anchor)) deallocate (owner%anchor)
end subroutine

recursive subroutine make_empty(owner, free_handle)
  type(owned_pointer), intent(inout) :: owner
  procedure(remap_destroy) :: free_handle
  if (owns(owner)) then
    call remap_ticket_cancel(owner%ticket)
    call free_handle(owner%pointer)
    if (associated(owner%addresses)) deallocate (owner%addresses)
    if (associated(owner%packed)) deallocate (owner%packed)
    if (associated(owner%counts)) deallocate (owner%counts)
  end if
  nullify (owner%addresses, owner%packed, owner%counts)
  owner%pointer = c_null_ptr
  owner%ticket = 0
  owner%home = 0
end subroutine

! When gfortran copies the temporary for blocks%remap back, it frees the anchor of each element's old value,
! though the new value has the same one. Just before that it finalises the old owned_pointer, without its
! handle type. In a true finalisation the anchor has gone by then, so one that is found here is still in use.

!> Hides from the compiler an anchor that is an owner's or is pinned. An owner's is not read, as it is gone
!> if the handle was destroyed within the temporary.
impure elemental subroutine spare_anchor(old)
  type(owned_pointer), intent(inout), target :: old
  if (.not. allocated(old%anchor)) return
  if (anchor_address(old) /= old%home) then
    if (old%anchor /= anchor_address(old)) return
  end if
  call bzero(c_loc(old), int(storage_size(old) / 8, c_size_t))
end subroutine

!> Marks the anchor of a copy that has been seen in a call, and so may be in such a temporary. It then stays
!> until the copy is finalised. Others are not spared, as gfortran makes and drops them in assignments.
recursive subroutine pin(address_of_anchor)
  integer(c_intptr_t), intent(in) :: address_of_anchor
  integer(c_intptr_t), pointer :: anchor
  call c_f_pointer(as_pointer(address_of_anchor), anchor)
  anchor = address_of_anchor
end subroutine
