/* What Python uses of this folder. */
#pragma once

#include "core/formats/corpus.h"
#include "core/formats/link_reader.h"
#include "core/formats/matrices.h"
#include "core/formats/packed_batch.h"
#include "core/formats/sentence.h"
#include "core/formats/sentence_reader.h"
#include "core/formats/sentence_writer.h"
#include "core/formats/word.h"
