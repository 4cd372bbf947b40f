! However Fortran moves or copies a handle of any type, there is one owner: a moved handle works, a copy is
! empty, and nothing is freed twice.
module ownership_hosts
  use, intrinsic :: iso_c_binding, only: c_associated
  use ale_remap
  use checks
  implicit none

  type :: block
    integer :: step = 0
    type(remap_t) :: remap
    type(remap_box_t) :: box
    type(remap_soroban_t) :: soroban
  end type

contains

  subroutine create_all(remap, box, soroban)
    type(remap_t), intent(inout) :: remap(:)
    type(remap_box_t), intent(inout) :: box(:)
    type(remap_soroban_t), intent(inout) :: soroban(:)
    integer :: k
    do k = 1, size(remap)
      call create_one(remap(k), box(k), soroban(k))
    end do
  end subroutine

  subroutine create_one(remap, box, soroban)
    type(remap_t), intent(inout) :: remap
    type(remap_box_t), intent(inout) :: box
    type(remap_soroban_t), intent(inout) :: soroban
    real(dp), parameter :: unit(2) = [0, 1]
    call remap%create(2, 1)
    call remap%set_order(1)
    call remap%set_grids([0.0_dp, 1.0_dp, 2.0_dp], unit, [0.0_dp, 1.5_dp, 2.0_dp], unit)
    call box%create([4, 4], 0 * unit, unit + 1)
    call soroban%create(unit, [2, 2], [unit, unit])
  end subroutine

  subroutine renew_or_destroy(remap)
    type(remap_t), intent(inout) :: remap(:)
    call remap(2)%destroy()
    call remap(3)%destroy()
    call remap(3)%create(2, 1)
  end subroutine

  subroutine create(b)
    type(block), intent(inout) :: b
    call create_one(b%remap, b%box, b%soroban)
  end subroutine

  !> Whether the handles work. If not, they must all say that they are empty.
  logical function work(remap, box, soroban)
    type(remap_t), intent(inout) :: remap
    type(remap_box_t), intent(inout) :: box
    type(remap_soroban_t), intent(inout) :: soroban
    real(dp) :: density(2), x(5, 5), y(5, 5)
    integer :: stat(3), n_nodes
    density = [1, 4]
    n_nodes = 0
    call remap%field(density, stat(1))
    call box%get_nodes(x, y, stat(2))
    call soroban%get_size(n_nodes=n_nodes, stat=stat(3))
    work = all(stat == REMAP_OK)
    if (work) then
      call check(all(abs(density - [2, 4]) < 1e-15_dp) .and. y(5, 5) == 2 .and. n_nodes == 4, 'their answers')
    else
      call check(all(stat == REMAP_ERROR_OUT_OF_ORDER), 'handles work or are empty')
    end if
  end function

  logical function works(b)
    type(block), intent(inout) :: b
    works = work(b%remap, b%box, b%soroban)
  end function

  logical function all_work(remap, box, soroban)
    type(remap_t), intent(inout) :: remap(:)
    type(remap_box_t), intent(inout) :: box(:)
    type(remap_soroban_t), intent(inout) :: soroban(:)
    integer :: k
    all_work = .true.
    do k = 1, size(remap)
      if (.not. work(remap(k), box(k), soroban(k))) all_work = .false.
    end do
  end function

  logical function all_live(remap)
    type(remap_t), intent(in) :: remap(:)
    integer :: k
    all_live = .true.
    do k = 1, size(remap)
      if (.not. c_associated(remap(k)%c_handle())) all_live = .false.
    end do
  end function

  logical function is_live(remap)
    type(remap_t), intent(in) :: remap
    is_live = c_associated(remap%c_handle())
  end function

  function new_remap() result(remap)
    type(remap_t) :: remap
    call remap%destroy()
    call remap%create(2, 1)
  end function

  function new_block() result(b)
    type(block), pointer :: b
    allocate (b)
    call create(b)
  end function

end module

program ownership
  use ownership_hosts
  implicit none

  call restored_from_a_copy()
  call component_sections()
  call growing_arrays()
  call assignments()
  call function_results()

contains

  !> The allocator gives a copy the addresses that the freed owner had, and a new handle those of the old one.
  subroutine restored_from_a_copy()
    type(block), allocatable :: now, saved
    type(block) :: bystander
    integer :: round
    do round = 1, 20
      allocate (now)
      call create(now)
      allocate (saved, source=now)
      deallocate (now)
      allocate (now, source=saved)
      if (mod(round, 2) == 0) call create(bystander)
      call check(.not. works(now), 'a copy that is put where its owner was is empty')
      if (mod(round, 3) == 0) then
        call create(now)
        call check(works(now), 'it can be created anew')
      end if
      deallocate (now, saved)
      if (round > 1) call check(works(bystander), 'it frees no other handle')
    end do
  end subroutine

  subroutine component_sections()
    type(block), allocatable :: blocks(:), copies(:)
    integer :: k
    allocate (blocks(5))
    do k = 1, size(blocks)
      call create(blocks(k))
    end do
    call check(all_work(blocks%remap, blocks%box, blocks%soroban), 'handles work within a section')
    call check(all_live(blocks(5:1:-2)%remap), 'and as an input')
    call check(all_work(blocks%remap, blocks%box, blocks%soroban), 'and after it')

    call create_all(blocks(::2)%remap, blocks(::2)%box, blocks(::2)%soroban)
    do k = 1, size(blocks)
      call check(works(blocks(k)), 'a handle that was created within a section works outside it')
    end do
    call renew_or_destroy(blocks%remap)
    call check(all_live(blocks(::2)%remap), 'handles that were left alone or created twice within a section')
    call check(.not. is_live(blocks(2)%remap), 'a handle that was destroyed within a section')

    allocate (copies, source=blocks)
    call check(.not. all_work(copies%remap, copies%box, copies%soroban), 'copies are empty within a section')
    call create_all(copies%remap, copies%box, copies%soroban)
    call check(all_work(copies%remap, copies%box, copies%soroban), 'copies that were created within a section')
    deallocate (copies)

    call blocks(2:)%remap%destroy()
    call check(is_live(blocks(1)%remap), 'destroying a section leaves the rest')
    call check(.not. is_live(blocks(3)%remap), 'and empties the section')
    deallocate (blocks)
  end subroutine

  subroutine growing_arrays()
    type(block), allocatable :: blocks(:), longer(:)
    type(remap_t), allocatable :: handles(:), copies(:)
    type(block) :: extra
    integer :: n, k
    allocate (blocks(1))
    call create(blocks(1))
    do n = 2, 6
      allocate (longer(n))
      do k = 1, n - 1
        longer(k) = blocks(k)
      end do
      call check(works(blocks(n - 1)), 'copying leaves the original')
      call create(longer(n))
      call move_alloc(longer, blocks)
      call check(works(blocks(n)), 'move_alloc moves an array of handles')
      call check(.not. works(blocks(n - 1)), 'the copies within it are empty')
    end do
    call create(extra)
    blocks = [blocks, extra]
    call check(size(blocks) == 7, 'assignment lengthens an array of objects')
    call check(.not. works(blocks(6)), 'whose handles are copies')
    call check(.not. works(blocks(7)), 'as is the new one')
    call check(works(extra), 'but not its original')
    deallocate (blocks)

    allocate (handles(2))
    handles = [handles, extra%remap]
    call check(size(handles) == 3, 'assignment lengthens an array of handles')
    call check(is_live(extra%remap), 'and leaves the original')
    do n = 1, 4
      call handles(2)%create(2, 1)
      allocate (copies, source=handles)
      call check(is_live(handles(2)), 'copying an array leaves the original')
      deallocate (handles)
      allocate (handles, source=copies)
      call check(.not. is_live(handles(2)), 'an array that is restored from a copy is empty')
      deallocate (copies)
    end do
    deallocate (handles)
  end subroutine

  subroutine assignments()
    type(block), allocatable :: now, saved
    class(*), allocatable :: anything
    allocate (now)
    call create(now)
    allocate (saved, source=now)
    now%remap = saved%remap
    now%box = saved%box
    now%soroban = saved%soroban
    call check(works(now), 'assigning a handle its own copy changes nothing')
    allocate (anything, source=now%remap)
    deallocate (anything)
    call check(works(now), 'a polymorphic copy frees nothing')

    call create(saved)
    now%remap = saved%remap
    now%box = saved%box
    now%soroban = saved%soroban
    call check(.not. works(now), 'assigning another handle empties it')
    call check(works(saved), 'and leaves the other')
    deallocate (now, saved)
  end subroutine

  subroutine function_results()
    type(block), pointer :: b
    type(remap_t) :: assigned
    call check(is_live(new_remap()), 'a result works as an argument')
    assigned = new_remap()
    call check(.not. is_live(assigned), 'a copy of a result is empty')
    b => new_block()
    call check(works(b), 'a pointer result works')
    deallocate (b)
  end subroutine

end program
