/* What Python uses of this folder. */
#pragma once

#include "formats/corpus.h"
#include "formats/link_reader.h"
#include "formats/matrices.h"
#include "formats/packed_batch.h"
#include "formats/sentence.h"
#include "formats/sentence_reader.h"
#include "formats/sentence_writer.h"
#include "formats/word.h"
