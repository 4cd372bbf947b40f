!> What every Fortran test shares. A failed check prints its label and ends the program.
module checks
  use, intrinsic :: iso_fortran_env, only: error_unit, dp => real64
  implicit none
  private
  public :: dp, pi, check, check_near, check_refused, shaken_grid

  real(dp), parameter :: pi = acos(-1.0_dp)

contains

  subroutine check(holds, label)
    logical, intent(in) :: holds
    character(*), intent(in) :: label
    if (holds) return
    write (error_unit, '(2a)') 'failed: ', label
    error stop 1
  end subroutine

  subroutine check_near(value, wanted, tolerance, label)
    real(dp), intent(in) :: value, wanted, tolerance
    character(*), intent(in) :: label
    if (abs(value - wanted) <= tolerance) return
    write (error_unit, *) value, 'is not', wanted, 'within', tolerance
    call check(.false., label)
  end subroutine

  !> A call failed with the wanted status, and with these words in its message.
  subroutine check_refused(stat, errmsg, wanted, words)
    integer, intent(in) :: stat, wanted
    character(*), intent(in) :: errmsg, words
    if (stat == wanted .and. index(errmsg, words) > 0) return
    write (error_unit, '(a, i0, 3a, i0)') 'gave ', stat, ' "', trim(errmsg), '", not ', wanted
    call check(.false., words)
  end subroutine

  !> Nodes on the unit square, each moved by up to a fifth of a cell; those on a wall slide along it.
  subroutine shaken_grid(seed, x, y)
    integer, intent(in) :: seed
    real(dp), intent(out) :: x(0:, 0:), y(0:, 0:)
    integer :: i, j, nx, ny
    nx = ubound(x, 1)
    ny = ubound(x, 2)
    do concurrent (i = 0:nx, j = 0:ny)
      x(i, j) = (i + merge(0.2_dp, 0.0_dp, mod(i, nx) > 0) * sin(1.7_dp * seed + 5 * i * i + 3 * j)) / nx
      y(i, j) = (j + merge(0.2_dp, 0.0_dp, mod(j, ny) > 0) * cos(2.3_dp * seed + 7 * j * j + 2 * i)) / ny
    end do
  end subroutine

end module
