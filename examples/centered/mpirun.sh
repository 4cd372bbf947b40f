#!/bin/sh
# Open MPI's mpirun, kept to this machine and to shared memory. It works as root, in a container, and with
# more ranks than cores. Usage: mpirun.sh -n RANKS PROGRAM [ARGUMENTS]

exec mpirun --allow-run-as-root --oversubscribe --bind-to none --timeout 600 \
    --mca plm isolated --mca oob_tcp_if_include lo --mca pml ob1 --mca btl self,vader --mca osc sm \
    --mca btl_vader_single_copy_mechanism none --mca mpi_yield_when_idle 1 "$@"
