! The raw interfaces, as a legacy host calls them, with arrays declared shorter than they are.
program raw
  use, intrinsic :: iso_c_binding
  use ale_remap
  use checks
  implicit none

  ! Two unit squares, whose shared edge moves from x = 1 to x = 1.5.
  integer(c_int32_t), parameter :: quads(4, 2) = reshape([1, 2, 5, 4, 2, 3, 6, 5], [4, 2])
  real(dp), parameter :: x(6) = [0, 1, 2, 0, 1, 2], y(6) = [0, 0, 0, 1, 1, 1]
  real(dp), target :: density(2), fuel(2), volume(2)
  real(dp) :: field(2), displacement, swept
  integer(c_int64_t) :: general
  type(c_ptr) :: r
  type(remap_t) :: typed
  character(20) :: version

  call ok(remap_create_polygons(6_c_int64_t, 2_c_int64_t, [4, 4], quads, 1, r))
  call ok(remap_set_order(r, 1))
  call move_mesh(x, y, merge(1.5_dp, x, x == 1))
  call ok(remap_field(r, [1.0_dp, 4.0_dp], field))
  call check(all(abs(field - [2, 4]) < 1e-15_dp), 'a field')
  call ok(remap_get_motion(r, displacement, general, swept))
  call check(abs(displacement - 0.5_dp) < 1e-15_dp .and. general == 2 .and. swept == 0, 'the motion')

  density = [1, 4]
  fuel = [1, 0]
  call remap_in_place(density, fuel)
  call check(all(density == field) .and. all(abs(fuel - [1, 0] / 3.0_dp) < 1e-15_dp), 'in place')
  call ok(remap_get_volumes_ptr(r, c_null_ptr, c_loc(volume)))
  call check(all(abs(volume - [1.5_dp, 0.5_dp]) < 1e-15_dp), 'NULL for an array that is not wanted')

  call check(remap_field_ptr(r, c_loc(density), c_null_ptr) == REMAP_ERROR_NULL_POINTER, 'NULL for an output')
  call check(remap_text(remap_last_error()) == 'out is NULL', 'the message')
  call check(verify(trim(remap_text(remap_version())), '0123456789.') == 0, 'the version has digits and dots')
  write (version, '(i0, 2(".", i0))') REMAP_VERSION_MAJOR, REMAP_VERSION_MINOR, REMAP_VERSION_PATCH
  call check(remap_text(remap_version()) == version, 'the module and the library have one version')
  call remap_destroy(r)

  call check(.not. c_associated(typed%c_handle()), 'an empty object has no handle')
  call typed%create_polygons(6, [4, 4], [quads])
  r = typed%c_handle()
  call move_mesh(x, y, x)
  call typed%get_new_volumes(volume)
  call check(all(volume == 1), 'raw and bound calls share a handle')

contains

  subroutine ok(status)
    integer(c_int32_t), intent(in) :: status
    call check(status == REMAP_OK, trim(remap_text(remap_last_error())))
  end subroutine

  subroutine move_mesh(x_old, y_both, x_new)
    real(dp), intent(in) :: x_old(1), y_both(1), x_new(1)
    call ok(remap_set_grids(r, x_old, y_both, x_new, y_both))
  end subroutine

  subroutine remap_in_place(rho, q)
    real(dp), intent(inout), target :: rho(*), q(*)
    type(c_ptr), target :: list(1)
    list(1) = c_loc(q)
    call ok(remap_tracers_ptr(r, c_loc(rho), c_loc(rho), 1_c_int64_t, c_loc(list), c_loc(list)))
  end subroutine

end program
