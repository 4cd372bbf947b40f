!> The state of a staggered hydrocode: thermodynamics in cells, position and velocity on nodes.
!>
!> Cell (i, j) has nodes (i, j) to (i+1, j+1), and cells 1:nx by 1:ny are real. Every array has two more
!> layers all round. Those ghost cells have no mass and push on nothing, so loops need no boundary cases.
module state
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  implicit none

  real(dp), parameter :: pi = acos(-1.0_dp)
  integer, parameter :: halo = 2

  type :: hydro
    integer :: nx, ny
    logical :: rz                     !< if so, x is the radius and y runs along the axis
    logical :: free_surface = .false. !< if so, the high sides face vacuum; all other sides are walls
    logical :: outflow = .false.      !< if so, gas that passes the mesh's high sides is gone
    logical :: piston = .false.       !< if so, the wall at the lowest y moves
    real(dp) :: gamma = 1.4_dp, time = 0
    real(dp) :: work = 0              !< what the piston has done on the gas
    real(dp) :: deficit = 0           !< what remaps have added, to keep energy from going negative
    real(dp), allocatable, dimension(:, :) :: x, y, u, v            ! on nodes
    real(dp), allocatable, dimension(:, :) :: mass, density, energy ! in cells; energy is internal, per mass
  end type

contains

  !> Empty cells on a uniform mesh of the box from the origin to (width, height).
  function new_hydro(nx, ny, width, height, rz) result(h)
    integer, intent(in) :: nx, ny
    real(dp), intent(in) :: width, height
    logical, intent(in) :: rz
    type(hydro) :: h
    integer :: i, j

    h = hydro(nx, ny, rz)
    allocate (h%x(1 - halo:nx + 1 + halo, 1 - halo:ny + 1 + halo), source=0.0_dp)
    allocate (h%mass(1 - halo:nx + halo, 1 - halo:ny + halo), source=0.0_dp)
    allocate (h%y, h%u, h%v, source=h%x)
    allocate (h%density, h%energy, source=h%mass)
    do concurrent (i=1:nx + 1, j=1:ny + 1)
      h%x(i, j) = width*(i - 1)/nx
      h%y(i, j) = height*(j - 1)/ny
    end do
  end function

  !> A node array at the corners of cell (i, j), anticlockwise.
  pure function corners(a, i, j)
    real(dp), intent(in), contiguous :: a(1 - halo:, 1 - halo:)
    integer, intent(in) :: i, j
    real(dp) :: corners(4)
    corners = [a(i, j), a(i + 1, j), a(i + 1, j + 1), a(i, j + 1)]
  end function

  !> The values at the corner after each corner.
  pure function next(a)
    real(dp), intent(in) :: a(4)
    real(dp) :: next(4)
    next = [a(2), a(3), a(4), a(1)]
  end function

  pure function previous(a)
    real(dp), intent(in) :: a(4)
    real(dp) :: previous(4)
    previous = [a(4), a(1), a(2), a(3)]
  end function

  !> The exact volume of cell (i, j): in r-z, that of the whole ring.
  pure real(dp) function volume(h, i, j)
    type(hydro), intent(in) :: h
    integer, intent(in) :: i, j
    real(dp) :: x(4), y(4), fan(4)

    x = corners(h%x, i, j) - h%x(i, j)
    y = corners(h%y, i, j) - h%y(i, j)
    fan = (x*next(y) - y*next(x))/2
    if (h%rz) fan = fan*2*pi*(h%x(i, j) + (x + next(x))/3)
    volume = sum(fan)
  end function

  pure function centre(h, i, j)
    type(hydro), intent(in) :: h
    integer, intent(in) :: i, j
    real(dp) :: centre(2)
    centre = [sum(corners(h%x, i, j)), sum(corners(h%y, i, j))]/4
  end function

  !> A quarter of each adjoining cell, which is also what remap_staggered assumes.
  pure real(dp) function node_mass(h, i, j)
    type(hydro), intent(in) :: h
    integer, intent(in) :: i, j
    node_mass = sum(h%mass(i - 1:i, j - 1:j))/4
  end function

  subroutine set_mass_from_density(h)
    type(hydro), intent(inout) :: h
    integer :: i, j
    do concurrent (j=1:h%ny, i=1:h%nx)
      h%mass(i, j) = h%density(i, j)*volume(h, i, j)
    end do
  end subroutine

  !> Total mass and total energy.
  function totals(h)
    type(hydro), intent(in) :: h
    real(dp) :: totals(2), kinetic
    integer :: i, j

    totals = 0
    do j = 1, h%ny
      do i = 1, h%nx
        kinetic = sum(corners(h%u, i, j)**2 + corners(h%v, i, j)**2)/8
        totals = totals + h%mass(i, j)*[1.0_dp, h%energy(i, j) + kinetic]
      end do
    end do
  end function

  subroutine fail(why)
    character(*), intent(in) :: why
    write (error_unit, '(a)') why
    stop 1
  end subroutine

end module
