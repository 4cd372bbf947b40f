!> The Lagrangian step, in the compatible form of Caramana, Burton, Shashkov and Whalen, "The construction
!> of compatible hydrodynamics algorithms utilizing conservation of total energy", J. Comput. Phys.
!>
!> Each cell pushes on its four nodes, and pays for that work from its internal energy. Total energy is
!> then conserved to round-off, whatever the forces are. Nothing here knows of the remap.
module lagrange
  use state
  implicit none
  private
  public :: stable_step, lagrangian_step, tangled

  real(dp), parameter :: courant = 0.4_dp
  real(dp), parameter :: linear_viscosity = 0.5_dp, quadratic_viscosity = 1.0_dp, hourglass_viscosity = 0.5_dp

contains

  !> The step in which no signal crosses more than a share `courant` of a cell.
  real(dp) function stable_step(h) result(dt)
    type(hydro), intent(in) :: h
    real(dp) :: x(4), y(4), u(4), v(4), width, jump
    integer :: i, j

    dt = huge(dt)
    do j = 1, h%ny
      do i = 1, h%nx
        x = corners(h%x, i, j)
        y = corners(h%y, i, j)
        u = corners(h%u, i, j)
        v = corners(h%v, i, j)
        width = sum(corner_areas(x, y))/sqrt(maxval((next(x) - x)**2 + (next(y) - y)**2))
        jump = sqrt(maxval((next(u) - u)**2 + (next(v) - v)**2))
        dt = min(dt, courant*width/(sound_speed(h, i, j) + 2*quadratic_viscosity*jump + tiny(dt)))
      end do
    end do
  end function

  !> Predictor and corrector: the forces at the half step drive the whole step.
  subroutine lagrangian_step(h, dt)
    type(hydro), intent(inout) :: h
    real(dp), intent(in) :: dt
    real(dp), allocatable :: fx(:, :, :), fy(:, :, :)
    type(hydro) :: half

    allocate (fx(4, 0:h%nx + 1, 0:h%ny + 1), fy(4, 0:h%nx + 1, 0:h%ny + 1), source=0.0_dp)
    half = h
    call corner_forces(h, fx, fy)
    call advance(half, fx, fy, dt/2)
    call corner_forces(half, fx, fy)
    call advance(h, fx, fy, dt)
  end subroutine

  !> Whether any cell has folded over on itself.
  logical function tangled(h)
    type(hydro), intent(in) :: h
    integer :: i, j
    ! A quadrilateral that is only concave has one negative corner.
    tangled = any([((count(corner_areas(corners(h%x, i, j), corners(h%y, i, j)) <= 0) > 1 &
                     .or. volume(h, i, j) <= 0, i=1, h%nx), j=1, h%ny)])
  end function

  subroutine advance(h, fx, fy, dt)
    type(hydro), intent(inout) :: h
    real(dp), intent(in) :: fx(:, 0:, 0:), fy(:, 0:, 0:), dt
    real(dp), allocatable :: u_mean(:, :), v_mean(:, :)
    integer :: i, j

    allocate (u_mean, source=h%u)
    allocate (v_mean, source=h%v)
    do concurrent (j=1:h%ny + 1, i=1:h%nx + 1)
      h%u(i, j) = h%u(i, j) + dt*node_force(fx, i, j)/node_mass(h, i, j)
      h%v(i, j) = h%v(i, j) + dt*node_force(fy, i, j)/node_mass(h, i, j)
    end do
    h%u(1, :) = 0
    h%v(:, 1) = v_mean(:, 1) ! a wall or a piston: its nodes do not accelerate
    h%work = h%work - dt*sum([(node_force(fy, i, 1)*h%v(i, 1), i=1, h%nx + 1)])
    if (.not. h%free_surface) then
      h%u(h%nx + 1, :) = 0
      h%v(:, h%ny + 1) = 0
    end if
    u_mean = (u_mean + h%u)/2
    v_mean = (v_mean + h%v)/2
    h%x = h%x + dt*u_mean
    h%y = h%y + dt*v_mean
    do concurrent (j=1:h%ny, i=1:h%nx)
      h%energy(i, j) = h%energy(i, j) &
                       - dt*sum(fx(:, i, j)*corners(u_mean, i, j) + fy(:, i, j)*corners(v_mean, i, j))/h%mass(i, j)
      h%density(i, j) = h%mass(i, j)/volume(h, i, j)
    end do
    h%time = h%time + dt
  end subroutine

  pure real(dp) function node_force(f, i, j)
    real(dp), intent(in) :: f(:, 0:, 0:)
    integer, intent(in) :: i, j
    node_force = f(1, i, j) + f(2, i - 1, j) + f(3, i - 1, j - 1) + f(4, i, j - 1)
  end function

  !> The force of each cell on each of its nodes: pressure, shock viscosity and hourglass damping.
  subroutine corner_forces(h, fx, fy)
    type(hydro), intent(in) :: h
    real(dp), intent(inout) :: fx(:, 0:, 0:), fy(:, 0:, 0:)
    real(dp), allocatable :: rate(:, :), direction(:, :, :)
    real(dp), dimension(4) :: x, y, depth, edge_x, edge_y, ddx, ddy, along, mode, around
    real(dp) :: area, pressure, sound, s(2), jump, smoothness, q, drag
    integer :: i, j

    call compression(h, rate, direction)
    do j = 1, h%ny
      do i = 1, h%nx
        x = corners(h%x, i, j)
        y = corners(h%y, i, j)
        call gradient_weights(x, y, area, ddx, ddy)
        sound = sound_speed(h, i, j)

        ! The force on an edge goes half to each end. In r-z, that split matches the quarters of node_mass.
        pressure = (h%gamma - 1)*h%density(i, j)*h%energy(i, j)
        depth = merge(pi*(x + next(x)), 1.0_dp, h%rz)
        edge_x = pressure*depth*(next(y) - y)
        edge_y = pressure*depth*(x - next(x))

        ! Viscosity is a stress along s, so it is blind to the mesh's direction. It is limited where the
        ! neighbours are squeezed alike, as in smooth converging flow.
        s = direction(:, i, j)
        along = s(1)*ddx + s(2)*ddy
        jump = rate(i, j)/sqrt(sum(along**2))
        around = [rate(i - 1, j), rate(i + 1, j), rate(i, j - 1), rate(i, j + 1)]
        smoothness = min(rate(i, j), sum(around)/4, 2*minval(around))/max(rate(i, j), tiny(q))
        q = (1 - smoothness)*(linear_viscosity*sound + quadratic_viscosity*jump)*jump

        ! The one motion of four nodes that is not linear, and that neither force above resists.
        mode = [1, -1, 1, -1]
        mode = mode - sum(mode*x)*ddx - sum(mode*y)*ddy
        drag = hourglass_viscosity*(sound + jump)/(sqrt(area)*sum(mode**2))

        fx(:, i, j) = (edge_x + previous(edge_x))/2 &
                      + h%mass(i, j)*(q*s(1)*along - drag*sum(mode*corners(h%u, i, j))*mode)
        fy(:, i, j) = (edge_y + previous(edge_y))/2 &
                      + h%mass(i, j)*(q*s(2)*along - drag*sum(mode*corners(h%v, i, j))*mode)
      end do
    end do
  end subroutine

  !> Each cell's direction of fastest compression, and its rate, which pure shear leaves at 0.
  subroutine compression(h, rate, direction)
    type(hydro), intent(in) :: h
    real(dp), allocatable, intent(out) :: rate(:, :), direction(:, :, :)
    real(dp) :: u(4), v(4), ddx(4), ddy(4), area, xx, yy, xy, least, s(2)
    integer :: i, j

    allocate (rate(0:h%nx + 1, 0:h%ny + 1), direction(2, h%nx, h%ny), source=0.0_dp)
    do j = 1, h%ny
      do i = 1, h%nx
        call gradient_weights(corners(h%x, i, j), corners(h%y, i, j), area, ddx, ddy)
        u = corners(h%u, i, j)
        v = corners(h%v, i, j)
        xx = sum(ddx*u)
        yy = sum(ddy*v)
        xy = sum(ddy*u + ddx*v)/2
        least = (xx + yy)/2 - sqrt((xx - yy)**2/4 + xy**2) ! an eigenvalue of the strain rate
        rate(i, j) = max(0.0_dp, min(-least, -(xx + yy)))
        s = merge([yy - least, -xy], [-xy, xx - least], xx < yy)
        if (sum(s**2) < tiny(least)) s = 1 ! alike in all directions
        direction(:, i, j) = s/sqrt(sum(s**2))
      end do
    end do
    rate([0, h%nx + 1], :) = rate([1, h%nx], :)
    rate(:, [0, h%ny + 1]) = rate(:, [1, h%ny])
  end subroutine

  !> The mean gradient of a node field a over the cell is [sum(ddx*a), sum(ddy*a)].
  pure subroutine gradient_weights(x, y, area, ddx, ddy)
    real(dp), intent(in) :: x(4), y(4)
    real(dp), intent(out) :: area, ddx(4), ddy(4)
    area = ((x(3) - x(1))*(y(4) - y(2)) - (y(3) - y(1))*(x(4) - x(2)))/2
    ddx = (next(y) - previous(y))/(2*area)
    ddy = (previous(x) - next(x))/(2*area)
  end subroutine

  !> A quarter of the parallelogram on each corner's two edges. They add up to the cell's area.
  pure function corner_areas(x, y)
    real(dp), intent(in) :: x(4), y(4)
    real(dp) :: corner_areas(4)
    corner_areas = ((next(x) - x)*(previous(y) - y) - (next(y) - y)*(previous(x) - x))/4
  end function

  pure real(dp) function sound_speed(h, i, j)
    type(hydro), intent(in) :: h
    integer, intent(in) :: i, j
    sound_speed = sqrt(h%gamma*(h%gamma - 1)*h%energy(i, j))
  end function

end module
