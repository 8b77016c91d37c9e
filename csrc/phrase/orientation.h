/* The orientations of lexicalised reordering: how a phrase lies in the source relative to the
 * phrase that was translated before it. */
#pragma once

typedef enum wo_phrase_orientation {
    WO_PHRASE_MONOTONE,
    WO_PHRASE_SWAP,
    WO_PHRASE_DISCONTINUOUS,
    WO_PHRASE_ORIENTATIONS
} wo_phrase_orientation;
