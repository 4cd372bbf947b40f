! The smallest complete host in Fortran: squeeze a grid to one side, and carry a density and a tracer over.
program minimal
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use ale_remap, only: remap_t
  implicit none

  integer, parameter :: nx = 8, ny = 4
  real(dp), dimension(0:nx, 0:ny) :: x_old, x_new, y
  real(dp) :: density(nx, ny), fuel(nx, ny, 1), volume(nx, ny), mass
  type(remap_t) :: r
  integer :: i, j

  do concurrent (i = 0:nx, j = 0:ny)
    x_old(i, j) = real(i, dp) / nx
    y(i, j) = real(j, dp) / ny
  end do
  x_new = x_old * (1.2_dp - 0.2_dp * x_old)
  density = 0.125_dp
  density(:nx / 2, :) = 1
  fuel = 0
  fuel(:nx / 2, :, :) = 1

  ! With no stat argument, a failure prints its cause and stops the program.
  call r%create(nx, ny)
  call r%set_grids(x_old, y, x_new, y)
  call r%tracers(density, fuel)
  call r%get_new_volumes(volume)
  call r%destroy()

  mass = sum(volume * density * fuel(:, :, 1))
  print '(a, f17.15, a)', 'mass of fuel: 0.5 before, ', mass, ' after'
  if (.not. abs(mass - 0.5_dp) < 1e-14_dp) error stop 1
end program
