! r-z: the volumes of rings, a field that is linear in the radius, and a negative radius.
program axisymmetry
  use ale_remap
  use checks
  implicit none

  integer, parameter :: nr = 6, nz = 3
  real(dp) :: old(0:nr), new(0:nr), z(0:nz), field(nr, nz), volume(nr, nz)
  type(remap_t) :: r
  integer :: k, stat
  character(200) :: errmsg

  old = [(real(k, dp) / nr, k = 0, nr)]
  new = old**1.2_dp
  z = [(2 * k, k = 0, nz)]
  call r%create(nr, nz)
  call r%set_geometry(REMAP_GEOMETRY_RADIUS_X)
  call r%set_limiter(REMAP_LIMITER_NONE)
  call r%set_grids(old, z, new, z)
  call r%get_old_volumes(volume)
  call check(all(abs(volume - spread(2 * pi * (old(1:)**2 - old(:nr - 1)**2), 2, nz)) < 1e-14_dp), 'volumes')
  field = mean_radius(old)
  call r%field(field)
  call check(all(abs(field - mean_radius(new)) < 1e-14_dp), 'a linear field is exact')

  new(0) = -1e-3_dp
  call r%set_grids(old, z, new, z, stat, errmsg)
  call check_refused(stat, errmsg, REMAP_ERROR_NEGATIVE_RADIUS, 'x_new is -1e-3 at node (1, 1)')

contains

  function mean_radius(radius)
    real(dp), intent(in) :: radius(0:nr)
    real(dp) :: mean_radius(nr, nz)
    associate (inner => radius(:nr - 1), outer => radius(1:))
      mean_radius = spread(2 * (outer**3 - inner**3) / (3 * (outer**2 - inner**2)), 2, nz)
    end associate
  end function

end program
