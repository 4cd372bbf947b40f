! Generated from fortran/templates by `make header`; do not edit.
interface input
  module procedure input_1
end interface
interface input
  module procedure input_2
end interface
interface input
  module procedure input_3
end interface
interface output
  module procedure output_1
end interface
interface output
  module procedure output_2
end interface
interface output
  module procedure output_3
end interface
interface remap_distance_monitor
  module procedure distance_monitor_1
end interface
interface remap_distance_monitor
  module procedure distance_monitor_2
end interface
interface remap_distance_monitor
  module procedure distance_monitor_3
end interface
