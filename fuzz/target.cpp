// The fuzz target: one input is the life of one handle.

#include "session.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Draw draw(data, size);
    if (draw.one_in(5)) {
        run_soroban_session(draw);
    } else if (draw.one_in(16)) {
        run_box_session(draw);
    } else {
        Session(draw).run();
    }
    return 0;
}
