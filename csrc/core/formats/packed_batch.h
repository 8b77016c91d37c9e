/* A batch as bytes, to cross between processes of the same version. It is no file format. */
#pragma once

#include "core/base/buffer.h"
#include "core/formats/batch.h"

void wo_pack_batch(wo_buffer *out, const wo_batch *batch);
/* Reads what wo_pack_batch wrote into `batch`, which must be empty. */
wo_status wo_unpack_batch(const char *bytes, size_t size, wo_batch *batch, wo_error *error);
