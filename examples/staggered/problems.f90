!> The test problems: how each starts, when it ends, and how far a run has ended from the exact answer.
module problems
  use state
  implicit none
  private
  public :: set_up, shock_error, piston_density_error, vortex_error

  !> The internal energy of gas that the exact solutions take to have none.
  real(dp), parameter :: cold = 1e-6_dp

contains

  !> Lays out the problem with n cells along its longer side.
  subroutine set_up(problem, n, rz, h, end_time)
    character(*), intent(in) :: problem
    integer, intent(in) :: n
    logical, intent(in) :: rz
    type(hydro), intent(out) :: h
    real(dp), intent(out) :: end_time
    real(dp) :: r
    integer :: i, j

    select case (problem)
    case ('sod') ! a shock tube along y
      end_time = 0.2_dp
      h = new_hydro(8, n, 8.0_dp/n, 1.0_dp, rz)
      h%density(1:8, 1:n/2) = 1
      h%energy(1:8, 1:n/2) = 2.5_dp
      h%density(1:8, n/2 + 1:n) = 0.125_dp
      h%energy(1:8, n/2 + 1:n) = 2

    case ('saltzmann') ! a piston drives a shock along y at speed 4/3, through a mesh that is skewed to it
      end_time = 0.6_dp
      h = new_hydro(max(n/10, 2), n, 0.1_dp, 1.0_dp, rz)
      h%gamma = 5.0_dp/3
      h%piston = .true.
      h%y(:, 2:n) = h%y(:, 2:n) + (0.1_dp - h%x(:, 2:n))*sin(pi*h%y(:, 2:n))
      h%density(1:h%nx, 1:n) = 1
      h%energy(1:h%nx, 1:n) = cold
      h%v(1:h%nx + 1, 1) = 1

    case ('noh') ! cold gas falls on the origin at unit speed
      end_time = 0.6_dp
      h = new_hydro(n, n, 0.85_dp, 0.85_dp, rz)
      h%gamma = 5.0_dp/3
      h%free_surface = .true.
      h%density(1:n, 1:n) = 1
      h%energy(1:n, 1:n) = cold
      where (hypot(h%x, h%y) > 0)
        h%u = -h%x/hypot(h%x, h%y)
        h%v = -h%y/hypot(h%x, h%y)
      end where

    case ('sedov', 'outflow') ! a blast: a quarter of a cylinder or half of a sphere that has radius 1 at time 1
      end_time = 1
      r = merge(0.7_dp, 1.2_dp, problem == 'outflow') ! the shock leaves the smaller box
      h = new_hydro(n, n, r, r, rz)
      h%outflow = problem == 'outflow'
      h%free_surface = h%outflow
      h%density(1:n, 1:n) = 1
      h%energy(1:n, 1:n) = cold
      h%energy(1, 1) = merge(0.851072_dp/2, 0.984074_dp/4, rz)/volume(h, 1, 1)

    case ('gresho') ! a steady vortex, whose core turns about twice
      if (rz) call fail('the Gresho vortex is planar')
      end_time = 2.5_dp
      h = new_hydro(n, n, 1.0_dp, 1.0_dp, rz)
      h%density(1:n, 1:n) = 1
      do concurrent (j=1:n, i=1:n)
        r = min(norm2(centre(h, i, j) - 0.5_dp), 0.4_dp)
        h%energy(i, j) = (5 + 12.5_dp*r**2)/(h%gamma - 1)
        if (r > 0.2_dp) h%energy(i, j) = h%energy(i, j) + (4 - 20*r + 4*log(5*r))/(h%gamma - 1)
      end do
      h%u = -(h%y - 0.5_dp)*spin(h%x, h%y)
      h%v = (h%x - 0.5_dp)*spin(h%x, h%y)

    case default
      call fail('the problem must be sod, saltzmann, noh, sedov, outflow or gresho, not '//problem)
    end select
    call set_mass_from_density(h)
  end subroutine

  !> The relative error in the distance that the shock has run: the worst of a few lines of cells.
  real(dp) function shock_error(problem, h)
    character(*), intent(in) :: problem
    type(hydro), intent(in) :: h
    real(dp) :: exact
    integer :: k

    if (problem == 'sod') then
      exact = 1.752156_dp*h%time ! the contact has run about half as far
      shock_error = maxval([(abs((front(h, k, 0, 1, 0.5_dp + 0.75_dp*exact) - 0.5_dp)/exact - 1), k=1, h%nx)])
    else if (problem == 'saltzmann') then
      shock_error = maxval([(abs(front(h, k, 0, 1, 7*h%time/6)/(4*h%time/3) - 1), k=1, h%nx)])
    else
      exact = merge(h%time/3, h%time**merge(0.4_dp, 0.5_dp, h%rz), problem == 'noh')
      shock_error = maxval(abs([front(h, 1, 1, 0, exact/2), front(h, 1, 1, 1, exact/2), front(h, 1, 0, 1, exact/2)] &
                               /exact - 1))
    end if
  end function

  !> Walks from cell (i, 1) in steps of (di, dj), and finds where the density falls fastest beyond `start`.
  !> Gives the distance from the origin, or in a tube from its end.
  real(dp) function front(h, i, di, dj, start)
    type(hydro), intent(in) :: h
    integer, intent(in) :: i, di, dj
    real(dp), intent(in) :: start
    real(dp) :: place(2), r(h%ny), density(h%ny), fall(h%ny - 1), middle(h%ny - 1)
    integer :: k

    do k = 1, h%ny
      place = centre(h, i + (k - 1)*di, 1 + (k - 1)*dj)
      r(k) = merge(norm2(place), place(2), h%nx == h%ny)
      density(k) = h%density(i + (k - 1)*di, 1 + (k - 1)*dj)
    end do
    middle = (r(:h%ny - 1) + r(2:))/2
    fall = merge((density(:h%ny - 1) - density(2:))/(r(2:) - r(:h%ny - 1)), 0.0_dp, middle > start)
    ! The centroid of the steep part places the front between cells.
    fall = max(0.0_dp, fall - maxval(fall)/2)
    front = sum(fall*middle)/sum(fall)
  end function

  !> The relative L1 error of the density ahead of the piston, which is 4 up to the shock and 1 beyond it.
  real(dp) function piston_density_error(h)
    type(hydro), intent(in) :: h
    real(dp) :: place(2), exact, error
    integer :: i, j

    error = 0
    do j = 1, h%ny
      do i = 1, h%nx
        place = centre(h, i, j)
        exact = merge(4, 1, place(2) < 4*h%time/3)
        error = error + abs(h%density(i, j) - exact)*volume(h, i, j)
      end do
    end do
    piston_density_error = error/sum(h%mass)
  end function

  !> The mean error in the vortex's velocity, over its mean speed.
  real(dp) function vortex_error(h)
    type(hydro), intent(in) :: h
    associate (x => h%x(1:h%nx + 1, 1:h%ny + 1), y => h%y(1:h%nx + 1, 1:h%ny + 1), &
               u => h%u(1:h%nx + 1, 1:h%ny + 1), v => h%v(1:h%nx + 1, 1:h%ny + 1))
      vortex_error = sum(hypot(u + (y - 0.5_dp)*spin(x, y), v - (x - 0.5_dp)*spin(x, y))) &
                     /sum(hypot(x - 0.5_dp, y - 0.5_dp)*spin(x, y))
    end associate
  end function

  !> The vortex's angular velocity.
  elemental real(dp) function spin(x, y)
    real(dp), intent(in) :: x, y
    spin = max(0.0_dp, 2/max(hypot(x - 0.5_dp, y - 0.5_dp), 0.2_dp) - 5)
  end function

end module
