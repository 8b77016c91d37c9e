package org.wordorder;

import java.lang.reflect.InvocationTargetException;
import java.util.List;

/**
 * A parser that scores edges for wordorder. An implementation is public, and has a public
 * constructor that takes the model's path as a String, or one that takes nothing.
 */
public interface EdgeScorer {
    /**
     * Scores a batch. With several threads, calls overlap.
     *
     * @param sentences the sentences, none of which is empty
     * @return a matrix for each. For n words it has n + 1 rows of n: {@code matrix[i * n + j - 1]}
     *     scores word j straight after word i, where words count from 1 and row 0 is the root. The
     *     diagonal is never read.
     * @throws Exception whatever the parser throws
     */
    float[][] score(List<Sentence> sentences) throws Exception;

    /**
     * Makes a scorer that a configuration names, through the thread's context class loader.
     *
     * @param className the full name of a class that implements this interface
     * @param model what its constructor is given, if it takes a String
     * @return the scorer
     * @throws Exception if there is no such scorer, and whatever its constructor throws
     */
    static EdgeScorer forName(String className, String model) throws Exception {
        Class<?> found = Class.forName(className, false, Thread.currentThread().getContextClassLoader());
        if (!EdgeScorer.class.isAssignableFrom(found)) {
            throw new IllegalArgumentException("it does not implement org.wordorder.EdgeScorer");
        }
        try {
            try {
                return (EdgeScorer) found.getConstructor(String.class).newInstance(model);
            } catch (NoSuchMethodException takesNoModel) {
                return (EdgeScorer) found.getConstructor().newInstance();
            }
        } catch (NoSuchMethodException | IllegalAccessException | InstantiationException unfit) {
            throw new IllegalArgumentException("it must be a public class that is not abstract,"
                + " with a public constructor that takes a String or nothing");
        } catch (InvocationTargetException failed) {
            if (failed.getCause() instanceof Error) throw (Error) failed.getCause();
            throw failed.getCause() instanceof Exception ? (Exception) failed.getCause() : failed;
        }
    }
}
