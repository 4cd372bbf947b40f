!> Everything that this code has to do with the library: choosing a mesh, and moving the state onto it.
!>
!> The mesh moves in one of five ways:
!>   lagrange  with the fluid, and is never remapped
!>   euler     back to where it was, every cycle
!>   relax     with the fluid, and then half way to its neighbours: the host's own rezoner
!>   smooth    towards the library's smooth mesh
!>   follow    towards the library's mesh with small cells where the gas is dense, as behind a shock
module ale
  use state
  use ale_remap
  implicit none
  private
  public :: start_ale, rezone_and_remap

  real(dp), parameter :: relaxation = 0.5_dp

  type, public :: remapper
    private
    type(remap_t) :: r
    character(:), allocatable :: motion
    real(dp), allocatable :: x_new(:, :), y_new(:, :), monitor(:, :)
  end type

contains

  subroutine start_ale(self, h, motion, method)
    type(remapper), intent(out) :: self
    type(hydro), intent(in) :: h
    character(*), intent(in) :: motion, method

    if (all(motion /= [character(8) :: 'lagrange', 'euler', 'relax', 'smooth', 'follow'])) then
      call fail('the mesh must be lagrange, euler, relax, smooth or follow, not '//motion)
    end if
    if (motion == 'euler' .and. (h%piston .or. (h%free_surface .and. .not. h%outflow))) then
      call fail('a fixed mesh cannot keep up with a piston or a free surface')
    end if
    if (motion /= 'euler' .and. h%outflow) call fail('gas flows out of a fixed mesh only')
    self%motion = motion
    self%x_new = h%x(1:h%nx + 1, 1:h%ny + 1)
    self%y_new = h%y(1:h%nx + 1, 1:h%ny + 1)
    allocate (self%monitor(h%nx, h%ny))

    ! Without a stat argument, a call that fails prints why and stops.
    call self%r%create(h%nx, h%ny)
    call self%r%set_method(method_named(method))
    if (h%rz) call self%r%set_geometry(REMAP_GEOMETRY_RADIUS_X)
    call self%r%set_boundary(REMAP_SIDE_ALL, REMAP_BOUNDARY_MIRROR)
    if (h%piston) call self%r%set_boundary(REMAP_SIDE_J_LOW, REMAP_BOUNDARY_WALL)
    if (h%free_surface) then
      call self%r%set_boundary(REMAP_SIDE_I_HIGH, merge(REMAP_BOUNDARY_OPEN, REMAP_BOUNDARY_CLOSED, h%outflow))
      call self%r%set_boundary(REMAP_SIDE_J_HIGH, merge(REMAP_BOUNDARY_OPEN, REMAP_BOUNDARY_CLOSED, h%outflow))
    end if
    call self%r%set_rezone_volumes(.false.)
    call self%r%set_rezone_passes(1)
    call self%r%set_rezone_max_move(0.25_dp)
  end subroutine

  integer function method_named(name) result(method)
    character(*), intent(in) :: name

    method = REMAP_METHOD_OVERLAP
    select case (name)
    case ('', 'overlap')
    case ('swept')
      method = REMAP_METHOD_SWEPT
    case ('swept-logical')
      method = REMAP_METHOD_SWEPT_LOGICAL
    case default
      call fail('METHOD must be overlap, swept or swept-logical, not '//name)
    end select
  end function

  subroutine rezone_and_remap(self, h)
    type(remapper), intent(inout) :: self
    type(hydro), intent(inout) :: h
    real(dp) :: deficit

    ! Sections leave out the ghosts. They are passed by their strides, and not copied.
    associate (r => self%r, x => h%x(1:h%nx + 1, 1:h%ny + 1), y => h%y(1:h%nx + 1, 1:h%ny + 1), &
               u => h%u(1:h%nx + 1, 1:h%ny + 1), v => h%v(1:h%nx + 1, 1:h%ny + 1), &
               density => h%density(1:h%nx, 1:h%ny), energy => h%energy(1:h%nx, 1:h%ny))
      select case (self%motion)
      case ('lagrange')
        return
      case ('relax')
        self%x_new = relaxed(x, h%free_surface)
        self%y_new = transpose(relaxed(transpose(y), h%free_surface))
      case ('smooth')
        call r%rezone(x, y, x_out=self%x_new, y_out=self%y_new)
      case ('follow')
        call r%monitor_from_field(x, y, density, self%monitor, value=1.0_dp, spread=4)
        call r%rezone(x, y, self%monitor, self%x_new, self%y_new)
      end select

      call r%set_grids(x, y, self%x_new, self%y_new)
      call r%staggered(density, energy, u, v)
      deficit = 0
      call r%get_energy_deficit(deficit)
      h%deficit = h%deficit + deficit
      x = self%x_new
      y = self%y_new
    end associate
    call set_mass_from_density(h)
  end subroutine

  !> Takes the coordinate that grows with the first index part of the way to the mean of its neighbours.
  !> Nodes slide along walls, beyond which they see their mirror images, and stay put on a free surface.
  pure function relaxed(a, free_surface)
    real(dp), intent(in) :: a(:, :)
    logical, intent(in) :: free_surface
    real(dp) :: relaxed(size(a, 1), size(a, 2))
    integer :: i, j, last

    last = size(a, 2)
    relaxed = a
    do concurrent (j=1:merge(last - 1, last, free_surface), i=2:size(a, 1) - 1)
      relaxed(i, j) = a(i, j) + relaxation*((a(i - 1, j) + a(i + 1, j) + a(i, merge(2, j - 1, j == 1)) &
                                             + a(i, merge(j - 1, j + 1, j == last)))/4 - a(i, j))
    end do
  end function

end module
