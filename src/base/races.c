/* Passes notes on to a race detector, if the program has one. This is C because Rust has no weak symbols. */

#if defined(__GNUC__) && defined(__ELF__)

__attribute__((weak)) void remap_private_race_detector(int event, const void *address);

__attribute__((visibility("hidden"))) void remap_private_note(int event, const void *address)
{
    if (remap_private_race_detector) remap_private_race_detector(event, address);
}

#else

void remap_private_note(int event, const void *address) { (void)event, (void)address; }

#endif
