!> Local relaxation. One node of a grid of unit squares has been pushed past its neighbour.
program relax
  use ale_remap
  use checks
  implicit none
  integer, parameter :: n = 8, middle = 41
  real(dp), dimension(0:n, 0:n) :: x, y, folded, x_out, y_out
  character(200) :: errmsg
  integer :: i, stat, outcome

  x = spread([(real(i, dp), i = 0, n)], 2, n + 1)
  y = transpose(x)
  folded = x
  folded(4, 4) = 5.25_dp
  call undoes_a_fold()
  call obeys_its_options()
  call refuses_bad_input()

contains

  subroutine undoes_a_fold()
    type(remap_t) :: r
    real(dp) :: xy(2, size(x))
    integer :: pass
    call r%create(n, n)
    call r%set_rezone_reference(x(:, 0), y(0, :))
    call r%relax(x, y, x_out=x_out, y_out=y_out)
    call r%get_rezone_report(outcome)
    call check(all(x_out == x) .and. outcome == REMAP_OUTCOME_CONVERGED, 'a good mesh')
    call r%relax(folded, y, x_out=x_out, y_out=y_out)
    call check(x_out(5, 4) - x_out(4, 4) > 0.4_dp .and. all(x_out(:, :1) == x(:, :1)), 'a fold')

    xy(1, :) = [folded]
    xy(2, :) = [y]
    call r%set_rezone_passes(1)
    call r%relax(xy(1, :), xy(2, :))
    do pass = 2, 10
      call r%relax_more(xy(1, :), xy(2, :))
    end do
    call check(all(xy(1, :) == [x_out]) .and. all(xy(2, :) == [y_out]), 'a pass at a time, in place')
  end subroutine

  subroutine obeys_its_options()
    type(remap_t) :: r
    real(dp) :: squeezed(0:n, 0:n), monitor(n, n)
    call r%create(n, n)
    call r%set_rezone_reference(x, y)
    call r%set_rezone_pinned([middle, middle + 1])
    call r%relax(folded, y, x_out=x_out, y_out=y_out)
    call r%get_rezone_report(outcome)
    call check(x_out(4, 4) == folded(4, 4) .and. outcome == REMAP_OUTCOME_TANGLED, 'pins')
    call r%set_rezone_pinned([integer ::])

    ! Compression by 4 has the quality 8 / 17.
    squeezed = merge(3 + x / 4, x, x < 4)
    call r%set_rezone_threshold(0.48_dp)
    call r%relax(squeezed, y, x_out=x_out, y_out=y_out)
    call check(x_out(4, 4) > squeezed(4, 4), 'threshold')
    call r%set_rezone_compression(4.0_dp)
    call r%relax(squeezed, y, x_out=x_out, y_out=y_out)
    call check(all(x_out == squeezed), 'compression')

    monitor = merge(2, 1, x(1:, 1:) <= n / 2)
    call r%clear_rezone_reference()
    call r%relax(x, y, monitor=monitor, x_out=x_out, y_out=y_out)
    call check(x_out(4, 4) < x(4, 4) - 0.5_dp, 'monitor')
  end subroutine

  subroutine refuses_bad_input()
    type(remap_t) :: r
    call r%create(n, n)
    call r%relax_more(x_out, y_out, stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_OUT_OF_ORDER, 'call relax first')
    call r%relax(x_out, y_out, monitor=x(:n - 1, 1:), stat=stat, errmsg=errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'monitor is 0 in cell (1, 1)')
    call r%set_rezone_reference(x, y, y, stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'two dimensions')
    call r%set_rezone_pinned([1, 0], stat, errmsg)
    call check_refused(stat, errmsg, REMAP_ERROR_BAD_VALUE, 'element 2 is 0')
  end subroutine

end program
