!> Legacy VTK files, which ParaView opens as a time series when they are numbered.
module output
  use state
  implicit none
  private
  public :: write_vtk

contains

  subroutine write_vtk(h, stem, frame)
    type(hydro), intent(in) :: h
    character(*), intent(in) :: stem
    integer, intent(in) :: frame
    character(*), parameter :: vectors = '(2es25.16e3, " 0")', scalars = '(es25.16e3)', line = '(*(g0, :, 1x))'
    character(3) :: number
    integer :: file, i, j

    write (number, '(i3.3)') frame
    open (newunit=file, file=stem//'_'//number//'.vtk', status='replace', action='write')
    write (file, line) '# vtk DataFile Version 3.0'
    write (file, line) 'time', h%time
    write (file, '(a)') 'ASCII', 'DATASET STRUCTURED_GRID'
    write (file, line) 'DIMENSIONS', h%nx + 1, h%ny + 1, 1
    write (file, line) 'POINTS', (h%nx + 1)*(h%ny + 1), 'double'
    write (file, vectors) ((h%x(i, j), h%y(i, j), i=1, h%nx + 1), j=1, h%ny + 1)
    write (file, line) 'POINT_DATA', (h%nx + 1)*(h%ny + 1)
    write (file, line) 'VECTORS velocity double'
    write (file, vectors) ((h%u(i, j), h%v(i, j), i=1, h%nx + 1), j=1, h%ny + 1)
    write (file, line) 'CELL_DATA', h%nx*h%ny
    write (file, '(a)') 'SCALARS density double', 'LOOKUP_TABLE default'
    write (file, scalars) h%density(1:h%nx, 1:h%ny)
    write (file, '(a)') 'SCALARS energy double', 'LOOKUP_TABLE default'
    write (file, scalars) h%energy(1:h%nx, 1:h%ny)
    close (file)
  end subroutine

end module
