package org.wordorder;

import java.util.List;

/** The checks on what a scorer returns. */
final class Matrices {
    private Matrices() {}

    static float[][] of(EdgeScorer scorer, List<Sentence> sentences) throws Exception {
        // These are taken first, since a scorer may drain its list.
        int[] lengths = sentences.stream().mapToInt(sentence -> sentence.words.length).toArray();
        float[][] matrices = scorer.score(sentences);
        if (matrices == null || matrices.length != lengths.length) {
            throw WordOrderException.badInput("score must return one matrix for each sentence");
        }
        for (int i = 0; i < lengths.length; i++) checkSize(matrices[i], lengths[i]);
        return matrices;
    }

    static void checkSize(float[] matrix, int length) {
        long size = (length + 1L) * length;
        if (length >= 0 && matrix != null && matrix.length == size) return;
        throw WordOrderException.badInput("a matrix for " + length + " words must hold " + size + " scores");
    }
}
