!> A staggered ALE hydrocode on a structured mesh, planar or r-z, that remaps every cycle.
!>
!>     staggered PROBLEM GEOMETRY MESH CELLS [STEM [METHOD]]
!>
!> PROBLEM is sod, saltzmann, noh, sedov, outflow or gresho, and GEOMETRY is planar or rz. MESH is one of the
!> motions in ale.f90, and METHOD is overlap, swept or swept-logical. With a STEM it writes STEM_000.vtk and on.
!> It stops with an error if the answer is wrong.
program staggered
  use state
  use lagrange
  use ale
  use problems
  use output
  implicit none

  integer, parameter :: frames = 5
  character(:), allocatable :: problem, geometry, word
  type(hydro) :: h
  type(remapper) :: mover
  real(dp) :: end_time, frame_time, dt, at_start(2), drift(2)
  integer :: n, frame, cycles, status

  problem = argument(1)
  geometry = argument(2)
  word = argument(4)
  read (word, *, iostat=status) n
  if (status /= 0 .or. all(geometry /= ['planar', 'rz    '])) then
    call fail('usage: staggered sod|saltzmann|noh|sedov|outflow|gresho planar|rz '// &
              'lagrange|euler|relax|smooth|follow CELLS [STEM [overlap|swept|swept-logical]]')
  end if
  if (n < 10 .or. mod(n, 2) /= 0) call fail('CELLS must be even, and at least 10')
  call set_up(problem, n, geometry == 'rz', h, end_time)
  call start_ale(mover, h, argument(3), argument(6))
  at_start = totals(h)

  cycles = 0
  do frame = 0, frames
    frame_time = end_time*frame/frames
    do while (h%time < frame_time)
      dt = stable_step(h)
      if (cycles < 10) dt = dt/2**(10 - cycles) ! the blast sets cold gas moving within a step
      call lagrangian_step(h, min(dt, frame_time - h%time))
      if (tangled(h)) then
        print '(a, f7.4)', 'tangled at time:', h%time
        if (command_argument_count() > 4) call write_vtk(h, argument(5), frame)
        call fail('a cell has folded over')
      end if
      call rezone_and_remap(mover, h)
      cycles = cycles + 1
    end do
    drift = abs(totals(h)/(at_start + [0.0_dp, h%work + merge(h%deficit, 0.0_dp, h%piston)]) - 1)
    print '(a, i6, a, f7.4, 2(a, es8.1))', 'cycle', cycles, '  time', h%time, '  mass drift', drift(1), &
      '  energy drift', drift(2)
    if (command_argument_count() > 4) call write_vtk(h, argument(5), frame)
  end do

  if (.not. h%outflow) then
    call expect('mass drift', drift(1), 1e-11_dp)
    call expect('energy drift', drift(2), 1e-11_dp)
  end if
  ! A coarse mesh is allowed errors in proportion to its cells.
  select case (problem)
  case ('gresho')
    call expect('velocity error', vortex_error(h), 8.0_dp/n)
  case ('outflow') ! the shell has passed, and the gas behind it is thinner than at the start
    call expect('density at the edge', max(h%density(n, 1), h%density(1, n)), 1.0_dp)
  case default
    call expect('shock error', shock_error(problem, h), max(0.02_dp, 2.0_dp/n))
  end select
  if (problem == 'saltzmann') then
    call expect('piston speed error', maxval(abs(h%v(1:h%nx + 1, 1) - 1)), 1e-13_dp)
    ! At first the piston's nodes may gain mass in gas that has no heat to pay for it.
    call expect('energy deficit', h%deficit/h%work, 1e-3_dp)
    call expect('density error', piston_density_error(h), 3.0_dp/n)
  end if

contains

  function argument(k)
    integer, intent(in) :: k
    character(:), allocatable :: argument
    integer :: length
    call get_command_argument(k, length=length)
    allocate (character(length) :: argument)
    if (length > 0) call get_command_argument(k, argument)
  end function

  subroutine expect(what, measured, limit)
    character(*), intent(in) :: what
    real(dp), intent(in) :: measured, limit
    print '(2a, es10.3, a, es8.1, a)', what, ':', measured, ' (limit', limit, ')'
    if (.not. measured <= limit) call fail(what//' is too large')
  end subroutine

end program
