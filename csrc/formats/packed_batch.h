/* A batch as bytes, to cross between processes of the same version. It is no file format. */
#pragma once

#include "base/buffer.h"
#include "formats/batch.h"

void wo_pack_batch(wo_buffer *out, const wo_batch *batch);
/* Into an empty batch. */
wo_status wo_unpack_batch(const char *bytes, size_t size, wo_batch *batch, wo_error *error);
