package org.wordorder;

import java.util.List;

/**
 * A parser that scores edges for wordorder. An implementation is public, and has a public
 * constructor that takes the model's path as a String, or one that takes nothing.
 */
public interface EdgeScorer {
    /**
     * One matrix for each sentence, none of which is empty. For n words it has n + 1 rows of n:
     * {@code matrix[i * n + j - 1]} scores word j straight after word i, where words count from 1
     * and row 0 is the root. The diagonal is never read. With several threads, calls overlap.
     */
    float[][] score(List<Sentence> sentences) throws Exception;
}
