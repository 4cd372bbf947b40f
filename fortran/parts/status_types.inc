! Declarations for status.inc.

public :: remap_text

integer, parameter :: message_length = 512
