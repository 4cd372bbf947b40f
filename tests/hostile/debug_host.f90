! A Fortran host's debug build: traps on, flush-to-zero, signalling NaNs around its arrays, and OpenMP threads
! that each hold a handle with threads of its own.
program debug_host
  use, intrinsic :: ieee_arithmetic
  use, intrinsic :: iso_fortran_env, only: dp => real64, int64
  use omp_lib, only: omp_get_num_threads
  use ale_remap, only: remap_t, REMAP_METHOD_OVERLAP, REMAP_METHOD_SWEPT, REMAP_METHOD_SWEPT_LOGICAL
  implicit none

  integer, parameter :: nx = 150, ny = 37, hosts = 4
  integer(int64), parameter :: signalling = int(z'7ff4000000000000', int64)
  integer, parameter :: methods(3) = [REMAP_METHOD_OVERLAP, REMAP_METHOD_SWEPT, REMAP_METHOD_SWEPT_LOGICAL]
  integer(int64) :: reference(nx * ny * 3)
  integer :: host, m
  logical :: traps

  call ieee_get_halting_mode(ieee_invalid, traps)
  if (ieee_support_halting(ieee_invalid) .and. .not. traps) error stop 'build this with -ffpe-trap'

  do m = 1, size(methods)
    reference = remapped(1, .false.)
    !$omp parallel do num_threads(hosts)
    do host = 1, hosts
      if (omp_get_num_threads() /= hosts) error stop 'too few OpenMP threads'
      if (any(remapped(host, mod(host, 2) == 0) /= reference)) error stop 'the results differ'
    end do
  end do

contains

  function remapped(threads, flush_to_zero) result(bits)
    integer, intent(in) :: threads
    logical, intent(in) :: flush_to_zero
    integer(int64) :: bits(nx * ny * 3)
    ! Two layers of padding. Nodes hold x_old, y_old, x_new; cells hold the density and two tracers.
    real(dp), allocatable :: nodes(:, :, :), cells(:, :, :), volume(:, :)
    real(dp) :: s, t, mass
    type(remap_t) :: r
    integer :: i, j, turn

    allocate (nodes(-2:nx + 2, -2:ny + 2, 3), cells(-1:nx + 2, -1:ny + 2, 3), source=transfer(signalling, s))
    allocate (volume(nx, ny))
    do j = 0, ny
      do i = 0, nx
        s = real(i, dp) / nx
        t = real(j, dp) / ny
        nodes(i, j, :) = [s, t, s + 0.1_dp * t**4 * s * (1 - s)]
        if (i == 0 .or. j == 0) cycle
        ! Tracers are left undefined in a vacuum.
        cells(i, j, 1) = merge(0.0_dp, 1 + s, s > 0.8_dp)
        if (s <= 0.8_dp) cells(i, j, 2:) = [merge(1.0_dp, 0.0_dp, s + t < 1), s * t]
      end do
    end do

    if (flush_to_zero) call ieee_set_underflow_mode(gradual=.false.)
    call r%create(nx, ny)
    call r%set_method(methods(m))
    call r%set_threads(threads)
    do turn = 1, 3
      call r%set_grids(nodes(0:nx, 0:ny, 2 * mod(turn + 1, 2) + 1), nodes(0:nx, 0:ny, 2), &
                       nodes(0:nx, 0:ny, 2 * mod(turn, 2) + 1), nodes(0:nx, 0:ny, 2))
      call r%get_old_volumes(volume)
      mass = sum(volume * cells(1:nx, 1:ny, 1))
      call r%tracers(cells(1:nx, 1:ny, 1), cells(1:nx, 1:ny, 2:))
      call r%get_new_volumes(volume)
      if (abs(sum(volume * cells(1:nx, 1:ny, 1)) - mass) > 1e-13_dp * mass) error stop 'mass has changed'
    end do
    call r%destroy()

    bits = transfer(cells(1:nx, 1:ny, :), bits)
    if (count(transfer(cells, bits) == signalling) /= size(cells) - size(bits)) &
      error stop 'padding was written'
  end function

end program
