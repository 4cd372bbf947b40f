! The same bits on any number of threads, in portable code, and from a handle in each OpenMP thread.
program threads
  use omp_lib, only: omp_get_thread_num, omp_get_num_threads
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nx = 90, ny = 40
  real(dp), dimension(nx + 1, ny + 1) :: x, y, x_new, y_new
  real(dp) :: wanted(nx, ny, 3)
  type(remap_t) :: r
  integer :: simd

  call shaken_grid(1, x, y)
  call shaken_grid(2, x_new, y_new)
  call r%create(nx, ny)
  wanted = solved(r, 1)
  call r%set_threads(2)
  call check(all(solved(r, 1) == wanted), 'two threads')
  call r%set_threads(7)
  call check(all(solved(r, 1) == wanted), 'seven threads')
  call r%set_simd(REMAP_SIMD_PORTABLE)
  call r%get_simd(simd)
  call check(simd == REMAP_SIMD_PORTABLE, 'the instruction set is the one asked for')
  call check(all(solved(r, 1) == wanted), 'portable code')

  !$omp parallel num_threads(4)
  call host_thread(omp_get_thread_num() + 1)
  !$omp end parallel

contains

  !> With arrays whose stride differs from thread to thread.
  function solved(handle, stride) result(q)
    type(remap_t), intent(inout) :: handle
    integer, intent(in) :: stride
    real(dp) :: q(nx, ny, 3), store(stride, nx, ny, 0:3)
    integer :: k
    do k = 0, 3
      store(1, :, :, k) = 2 + sin(40 * (k + 1) * x(2:, 2:) * y(2:, 2:))
    end do
    call handle%set_grids(x, y, x_new, y_new)
    call handle%tracers(store(1, :, :, 0), store(1, :, :, 1:))
    q = store(1, :, :, 1:)
  end function

  subroutine host_thread(number)
    integer, intent(in) :: number
    type(remap_t) :: own
    integer :: round, stat
    character(100) :: errmsg
    call check(omp_get_num_threads() > 1, 'OpenMP gives several threads')
    call own%create(nx, ny)
    do round = 1, 10
      call own%set_order(2 + number, stat, errmsg)
      call check(all(solved(own, number) == wanted), 'a handle in each thread')
      call check_refused(stat, errmsg, REMAP_ERROR_BAD_OPTION, 'order is ' // achar(iachar('2') + number))
    end do
  end subroutine

end program
