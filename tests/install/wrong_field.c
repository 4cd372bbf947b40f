/* What a faulty compiler might make of remap_field. */

#include <math.h>
#include <remap.h>

int32_t true_field(remap_t *r, const double *in, double *out);

int32_t remap_field(remap_t *r, const double *in, double *out) {
    int32_t status = true_field(r, in, out);
    out[0] = nextafter(out[0], INFINITY);
    return status;
}
