/* The places of the host's OpenMP runtime, if it has one. This is C because Rust has no weak symbols. */

#if defined(__GNUC__) && defined(__ELF__)

__attribute__((weak)) int omp_get_proc_bind(void);
__attribute__((weak)) int omp_get_num_places(void);
__attribute__((weak)) int omp_get_place_num_procs(int place);
__attribute__((weak)) void omp_get_place_proc_ids(int place, int *ids);

/* Lists the cores of a place and returns their count; -1 past the last place, or if threads are not bound. */
__attribute__((visibility("hidden"))) int remap_private_openmp_place(int place, int *cores, int capacity)
{
    if (!omp_get_proc_bind || !omp_get_num_places || !omp_get_place_num_procs || !omp_get_place_proc_ids)
        return -1;
    if (!omp_get_proc_bind() || place >= omp_get_num_places()) return -1;
    int count = omp_get_place_num_procs(place);
    if (count > capacity) return -1;
    omp_get_place_proc_ids(place, cores);
    return count;
}

#else

int remap_private_openmp_place(int place, int *cores, int capacity)
{
    (void)place, (void)cores, (void)capacity;
    return -1;
}

#endif
