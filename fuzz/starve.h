// Makes the library's memory run out. The linker's --wrap sends its allocations here.

#pragma once

const long ANY_NUMBER = -1;

// Lets so many more allocations succeed, and then none.
void allow_allocations(long count);
