! A handle is freed exactly once, however it is copied.
! Sections are not copied, and a steady cycle allocates nothing.
program memory
  use, intrinsic :: iso_c_binding, only: c_long
  use ale_remap
  use checks
  implicit none

  abstract interface
    integer(c_long) function counter() bind(c)
      import
    end function
  end interface
  procedure(counter), bind(c) :: heap_allocations, heap_blocks_in_use, heap_bytes_asked_for

  type :: host
    integer :: step = 0
    type(remap_t) :: remap
  end type

  integer, parameter :: nx = 40, ny = 30
  real(dp), dimension(0:nx, 0:ny) :: x, y, x_new, y_new
  real(dp) :: cells(2 * nx, ny, 0:3), packed(nx, ny)
  integer(c_long) :: blocks

  call shaken_grid(1, x, y)
  call shaken_grid(2, x_new, y_new)
  cells = 1
  packed = 1
  call steady_cycle()

  blocks = heap_blocks_in_use()
  call scopes()
  call check(heap_blocks_in_use() == blocks, 'leaving a scope frees its handles')
  call copies()
  call check(heap_blocks_in_use() == blocks, 'copies leak nothing')
  call sections()
  call check(heap_blocks_in_use() == blocks, 'nor do sections, or assignment to a whole object')

contains

  subroutine prepare(r)
    type(remap_t), intent(inout) :: r
    call r%create(nx, ny)
    call r%set_grids(x, y, x_new, y_new)
  end subroutine

  logical function works(r)
    type(remap_t), intent(inout) :: r
    integer :: stat
    call r%field(packed, stat)
    call check(stat == REMAP_OK .or. stat == REMAP_ERROR_OUT_OF_ORDER, 'a handle works or is empty')
    works = stat == REMAP_OK
  end function

  subroutine steady_cycle()
    type(remap_t) :: r
    integer(c_long) :: before
    real(dp) :: corners(5, nx, ny), u(0:nx, 0:ny), v(0:nx, 0:ny)
    integer :: step
    corners = 1
    u = 0
    v = 0
    before = heap_allocations()
    call prepare(r)
    call check(heap_allocations() > before, 'the library''s allocations are counted')

    call r%tracers(cells(:nx, :, 0), cells(:nx, :, 1:))
    before = heap_bytes_asked_for()
    call r%tracers(cells(2 * nx:1:-2, :, 0), cells(::2, ny:1:-1, 1:))
    call check(heap_bytes_asked_for() == before, 'sections are used where they lie')

    do step = 1, 3
      if (step == 2) before = heap_allocations()
      call r%set_grids(x, y, x_new, y_new)
      call r%tracers(cells(::2, :, 0), cells(::2, :, 1:))
      call r%field(packed, cells(::2, :, 0))
      call r%get_new_volumes(cells(::2, :, 1))
      call r%staggered_corners(corners(:4, :, :), packed, u, v)
    end do
    call check(heap_allocations() == before, 'a steady cycle allocates nothing')
  end subroutine

  subroutine scopes()
    type(remap_t) :: local, never_made, several(2, 2)
    type(remap_t), allocatable :: first, moved
    type(host) :: outer
    call prepare(local)
    call prepare(local)
    call prepare(several(2, 1))
    call prepare(outer%remap)
    call check(heap_blocks_in_use() > blocks, 'handles hold memory')
    call check(.not. works(never_made), 'a handle starts empty')

    allocate (first)
    call prepare(first)
    call move_alloc(first, moved)
    call check(works(moved), 'move_alloc moves a handle')
    call moved%destroy()
    call moved%destroy()
    call check(.not. works(moved), 'a destroyed handle is empty')
    call prepare(moved)
  end subroutine

  subroutine prepare_all(handles)
    type(remap_t), intent(inout) :: handles(:)
    integer :: k
    do k = 1, size(handles)
      call prepare(handles(k))
    end do
  end subroutine

  subroutine sections()
    type(host), allocatable :: hosts(:), copied(:)
    allocate (hosts(3))
    call prepare_all(hosts%remap)
    call prepare_all(hosts%remap)
    allocate (copied, source=hosts)
    call prepare_all(copied(2:)%remap)
    hosts(1) = hosts(2)
    call check(.not. works(hosts(1)%remap), 'assigning to a whole object empties its handle')
    deallocate (hosts, copied)
  end subroutine

  subroutine copies()
    type(host), target :: original, assigned
    type(host), allocatable :: sourced
    type(remap_t), pointer :: alias
    call prepare(original%remap)
    call prepare(assigned%remap)
    assigned%remap = original%remap
    call check(.not. works(assigned%remap), 'an assigned handle is empty')
    assigned = original
    call check(.not. works(assigned%remap), 'so is one within an assigned object')
    allocate (sourced, source=original)
    call check(.not. works(sourced%remap), 'a sourced handle is empty')
    deallocate (sourced)
    alias => original%remap
    original%remap = alias
    call check(works(original%remap), 'the original outlives its copies, and assignment to itself')
  end subroutine

end program
